// A spec is checked in jobs, which can run side by side: one for each `@holds` instance, and one
// for its twins, scenarios and simulations together.
import { mkdirSync } from "node:fs";
import { SpecError, formatTrace, type Spec } from "@capward/checker";
import { declared, runScenarios } from "@capward/checker/internal";
import type { SpecEntry } from "../catalog/catalog.js";
import { AssemblyError } from "../catalog/standalone.js";
import type { Layout } from "../layout.js";
import type { Job, Outcome, TraceFiles } from "../results.js";
import { SEED, checkInstance } from "./instance.js";
import { loadChecks, type Loaded } from "./load.js";
import { twinLoader } from "./twins.js";

let latest: Loaded | undefined;

/** Typechecking takes seconds, so jobs of one spec that follow each other share it. */
function load(layout: Layout, { entry, module, isAlone }: Job): Loaded {
  if (isAlone) return loadChecks(layout, entry, module);
  return (latest = latest?.spec.source === entry.checkSource ? latest : loadChecks(layout, entry));
}

export function runJob(layout: Layout, job: Job): Outcome {
  const { entry, module } = job;
  const { name } = entry;
  mkdirSync(layout.buildOf(name), { recursive: true });
  const problems: string[] = [];
  function attempt<T>(prefix: string, check: () => T): T[] {
    try {
      return [check()];
    } catch (error) {
      if (!(error instanceof SpecError || error instanceof AssemblyError)) throw error;
      problems.push(prefix + error.message);
      return [];
    }
  }

  const [loaded] = attempt("", () => load(layout, job));
  if (!loaded) return { problems };
  const { spec } = loaded;
  const isRest = module === undefined;
  if (isRest) problems.push(...withoutTwin(spec, entry));
  const traces: TraceFiles = {};
  const scenarios = (isRest ? entry.scenarios : [])
    .flatMap((main) => attempt(`${main}: `, () => checkScenarios(spec, main, traces)))
    .flat();
  const loadTwin = twinLoader(layout, entry, loaded);
  const checked = entry.instances
    .filter((instance) => (isRest ? instance.kind !== "holds" : instance.module === module))
    .flatMap((instance) =>
      attempt(`${instance.module}: `, () => {
        const own = instance.kind === "violates" ? loadTwin(instance) : spec;
        return checkInstance({ layout, name, spec: own }, instance);
      }),
    );
  if (problems.length > 0) return { problems };

  const shown = entry.instances.some(({ kind }) => kind === "simulates") ? "simulates" : "holds";
  for (const { result, trace } of checked) {
    if (result.kind === shown) traces[`simulation-${result.module}.itf.json`] = trace;
    if (result.kind === "violates") traces[`counterexample-${result.module}.itf.json`] = trace;
  }
  const observed = checked.flatMap(({ observations = {} }) => Object.entries(observations));
  return {
    instances: checked.map(({ result }) => result),
    scenarios,
    traces,
    observations: spec.modules.flatMap((main) => declared(spec, main, "observation")),
    reached: observed.flatMap(([observation, isReached]) => (isReached ? observation : [])),
  };
}

/** An invariant that no twin breaks might be unable to fail. */
function withoutTwin(spec: Spec, { instances, checkSource }: SpecEntry): string[] {
  const broken = instances.flatMap(({ kind, invariants }) =>
    kind === "violates" ? invariants : [],
  );
  const all = new Set([
    ...instances.flatMap(({ invariants }) => invariants),
    ...instances.flatMap(({ module }) => declared(spec, module, "invariant")),
  ]);
  return [...all]
    .filter((name) => !broken.includes(name))
    .map((name) => `no twin violates ${name}; add one to ${checkSource}`);
}

function checkScenarios(spec: Spec, main: string, traces: TraceFiles): string[] {
  const runs = runScenarios(spec, { main, seed: SEED, samples: 20 });
  if (runs.length === 0)
    throw new SpecError("@scenarios finds no definition whose name ends in Test");
  const failures = [];
  for (const run of runs) {
    const file = `scenario-${run.name.replaceAll("::", "-")}.itf.json`;
    if ("failure" in run) failures.push(`${run.name} fails: ${run.failure}`);
    else if (file in traces) failures.push(`another module has a scenario named ${run.name}`);
    else if (run.trace.states.length > 0)
      traces[file] = formatTrace(run.trace, { status: "passed" });
  }
  if (failures.length > 0) throw new SpecError(failures.join("\n"));
  return runs.map((run) => run.name);
}
