import type { SpecEntry } from "../catalog/catalog.js";
import { writeStandalone } from "../catalog/standalone.js";
import type { Layout } from "../layout.js";
import type { Job } from "../quint-verify/command.js";

/** Apalache tries every run up to this length, so no twin may need a longer one. */
export const MAX_STEPS = 6;

/** Writes the file of each job too. */
export function jobsOf(layout: Layout, catalog: readonly SpecEntry[]): Job[] {
  return catalog.flatMap((entry) =>
    entry.instances.flatMap((instance): Job[] => {
      const { module, kind, invariants } = instance;
      const file = writeStandalone(layout, entry, instance);
      const job = { file, module, steps: MAX_STEPS };
      // One job for each, or an invariant that cannot fail could hide behind one that does.
      return kind === "violates"
        ? invariants.map((name) => ({ ...job, invariants: [name], expected: "violated" }))
        : [{ ...job, invariants, expected: "holds" }];
    }),
  );
}
