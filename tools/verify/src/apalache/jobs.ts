import type { SpecEntry } from "../catalog/catalog.js";
import { writeStandalone } from "../catalog/standalone.js";
import type { Layout } from "../layout.js";

/** Apalache tries every run up to this length, so no twin may need a longer one. */
export const MAX_STEPS = 6;

/** One call of `quint verify`. */
export interface Job {
  /** Holds this instance alone, since Quint sends tables that cover its whole input. */
  readonly file: string;
  readonly module: string;
  readonly invariants: readonly string[];
  readonly expected: "holds" | "violated";
}

/** Writes the file of each job too. */
export function jobsOf(layout: Layout, catalog: readonly SpecEntry[]): Job[] {
  return catalog.flatMap((entry) =>
    entry.instances.flatMap((instance): Job[] => {
      const { module, kind, invariants } = instance;
      const file = writeStandalone(layout, entry, instance);
      // One job for each, or an invariant that cannot fail could hide behind one that does.
      return kind === "violates"
        ? invariants.map((name) => ({ file, module, invariants: [name], expected: "violated" }))
        : [{ file, module, invariants, expected: "holds" }];
    }),
  );
}

/** The arguments of the `quint` command. */
export function argumentsOf(job: Job, place: { out: string; port: number }): string[] {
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
