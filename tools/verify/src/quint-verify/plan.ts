import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Engine } from "@capward/checker/internal";
import { exploredOf, readCatalog, type SpecEntry } from "../catalog/catalog.js";
import { writeStandalone } from "../catalog/standalone.js";
import type { Instance } from "../catalog/tags.js";
import type { Layout } from "../layout.js";
import type { Job } from "./command.js";

/** The depth for a spec with no `@z3` tag. */
const EXPLORER_STEPS = 6;

/** What `npm test` checks: the laws, and one twin of them. */
export const QUICK_MODULES: readonly string[] = ["lawsSmall", "handlesKeepsOldHandle"];

export interface PlannedJob extends Job {
  readonly spec: string;
  readonly engine: Engine;
}

/** The length of the shortest counterexample, as the explorer found it. */
function committedSteps(layout: Layout, spec: string, twin: string): number {
  const file = join(layout.tracesOf(spec), `counterexample-${twin}.itf.json`);
  return (JSON.parse(readFileSync(file, "utf8")) as { states: unknown[] }).states.length - 1;
}

function jobOf(layout: Layout, entry: SpecEntry, instance: Instance): PlannedJob {
  const { module, invariants, kind } = instance;
  const depth = exploredOf(entry)[0]?.z3;
  const file = writeStandalone(layout, entry, instance);
  const job = { spec: entry.name, file, module, engine: depth ? "z3" : "explorer" } as const;
  if (kind === "holds")
    return { ...job, invariants, steps: depth ?? EXPLORER_STEPS, expected: "holds" };
  const steps = committedSteps(layout, entry.name, module);
  return { ...job, invariants: invariants.slice(0, 1), steps, expected: "violated" };
}

/** Each spec's smallest instance, and each of its twins. Writes their files too. */
export function planJobs(layout: Layout, only: readonly string[], isQuick: boolean): PlannedJob[] {
  return readCatalog(layout, only).flatMap((entry) =>
    [...exploredOf(entry, true), ...entry.instances.filter(({ kind }) => kind === "violates")]
      .filter(({ module }) => !isQuick || QUICK_MODULES.includes(module))
      .map((instance) => jobOf(layout, entry, instance)),
  );
}
