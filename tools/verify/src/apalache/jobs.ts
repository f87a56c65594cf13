import { join } from "node:path";
import type { SpecEntry } from "../catalog/catalog.js";

/** Apalache tries every run up to this length, so no twin may need a longer one. */
export const MAX_STEPS = 6;

/** One call of `quint verify`. */
export interface Job {
  readonly source: string;
  readonly module: string;
  readonly invariants: readonly string[];
  readonly expected: "holds" | "violated";
}

export function jobsOf(catalog: readonly SpecEntry[]): Job[] {
  return catalog.flatMap(({ source, instances }) =>
    instances.flatMap(({ module, kind, invariants }): Job[] =>
      // One job for each, or an invariant that cannot fail could hide behind one that does.
      kind === "violates"
        ? invariants.map((name) => ({ source, module, invariants: [name], expected: "violated" }))
        : [{ source, module, invariants, expected: "holds" }],
    ),
  );
}

/** The arguments of the `quint` command. */
export function argumentsOf(
  job: Job,
  place: { root: string; out: string; port: number },
): string[] {
  return [
    "verify",
    join(place.root, job.source),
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
