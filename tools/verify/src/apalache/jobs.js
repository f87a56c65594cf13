import { writeStandalone } from "../catalog/standalone.js";
/** Apalache tries every run up to this length, so no twin may need a longer one. */
export const MAX_STEPS = 6;
/** Writes the file of each job too. */
export function jobsOf(layout, catalog) {
    return catalog.flatMap((entry) => entry.instances.flatMap((instance) => {
        const { module, kind, invariants } = instance;
        const file = writeStandalone(layout, entry, instance);
        // One job for each, or an invariant that cannot fail could hide behind one that does.
        return kind === "violates"
            ? invariants.map((name) => ({ file, module, invariants: [name], expected: "violated" }))
            : [{ file, module, invariants, expected: "holds" }];
    }));
}
/** The arguments of the `quint` command. */
export function argumentsOf(job, place) {
    return [
        "verify",
        job.file,
        "--backend=apalache",
        `--main=${job.module}`,
        `--max-steps=${MAX_STEPS}`,
        `--server-endpoint=localhost:${place.port}`,
        // Without this, Quint would download its Rust evaluator in order to print a counterexample.
        `--out=${place.out}`,
        "--invariants",
        ...job.invariants,
    ];
}
