import { rmSync, writeFileSync } from "node:fs";
import { exploredOf, readCatalog, type SpecEntry } from "../catalog/catalog.js";
import type { Layout } from "../layout.js";
import type { Findings, Job, Outcome, SpecResult, TraceFiles } from "../results.js";
import { recall, remember } from "./cache.js";
import { jobDigest, toolsDigest } from "./fingerprint.js";
import { checkTraceSize, compareTraces, sweepTraces, writeTraces } from "./trace-folder.js";
import { checkInWorkers } from "./workers.js";

export interface PipelineOptions {
  readonly only: readonly string[];
  /** "quick" explores only the smallest instance. "rewrite" is "full", and writes the traces anew. */
  readonly mode: "quick" | "full" | "rewrite";
}

function jobsOf(entry: SpecEntry, isQuick: boolean): Job[] {
  const explored = exploredOf(entry, isQuick).map(({ module }) => ({
    entry,
    module,
    isAlone: isQuick,
  }));
  return isQuick ? explored : [...explored, { entry, module: undefined, isAlone: false }];
}

/** Puts a spec's jobs together, and records the result. Gives what is wrong. */
function conclude(layout: Layout, entry: SpecEntry, found: readonly Findings[]): string[] {
  const observations = [...new Set(found.flatMap((each) => each.observations))];
  const missed = observations.filter(
    (name) => !found.some(({ reached }) => reached.includes(name)),
  );
  if (missed.length > 0) return [`no @holds instance reaches the observation ${missed.join(", ")}`];
  const results = found.flatMap(({ instances }) => instances);
  const result: SpecResult = {
    format: "capward-spec-result",
    version: 1,
    spec: entry.name,
    instances: entry.instances.flatMap(({ module }) => results.filter((r) => r.module === module)),
    scenarios: found.flatMap(({ scenarios }) => scenarios),
    observations,
  };
  writeFileSync(layout.result(entry.name), `${JSON.stringify(result, undefined, 2)}\n`);
  return [];
}

/** Checks the named specs, or all, and compares or rewrites their traces. Gives those that fail. */
export async function runPipeline(
  layout: Layout,
  { only, mode }: PipelineOptions,
  print: (line: string) => void,
): Promise<string[]> {
  const catalog = readCatalog(layout, only);
  const isQuick = mode === "quick";
  const failed: string[] = [];
  function fail(subject: string, problems: readonly string[]): void {
    failed.push(subject);
    print([`FAIL ${subject}`, ...new Set(problems)].join("\n").replaceAll("\n", "\n     "));
  }
  function finish(entry: SpecEntry, outcomes: readonly Outcome[], seconds: number): void {
    const { name } = entry;
    const found = outcomes.filter((outcome) => "traces" in outcome);
    const problems = outcomes.flatMap((outcome) => ("problems" in outcome ? outcome.problems : []));
    if (problems.length === 0 && !isQuick) problems.push(...conclude(layout, entry, found));
    if (problems.length > 0) return fail(name, problems);
    const traces = Object.assign({}, ...found.map((each) => each.traces)) as TraceFiles;
    const differences = compareTraces(layout, name, traces, isQuick);
    const note = seconds === 0 ? "unchanged" : `${seconds.toFixed(1)} s`;
    if (differences.length === 0) return print(`ok   ${name} (${note})`);
    if (mode !== "rewrite") return fail(name, differences);
    writeTraces(layout, name, traces);
    print(`ok   ${name} (${note}, traces rewritten)`);
  }

  const tools = toolsDigest();
  const stale = new Map<Job, (outcome: Outcome, seconds: number) => void>();
  for (const entry of catalog) {
    const jobs = jobsOf(entry, isQuick);
    const outcomes: Outcome[] = [];
    let spent = 0;
    const add = (outcome: Outcome, seconds: number): void => {
      spent += seconds;
      if (outcomes.push(outcome) === jobs.length) finish(entry, outcomes, spent);
    };
    if (!isQuick) rmSync(layout.result(entry.name), { force: true });
    for (const job of jobs) {
      // Taken before the work starts, so that an edit made meanwhile is not recorded as checked.
      const inputs = tools + jobDigest(layout.root, job);
      const known = recall(layout, job, inputs);
      if (known) add(known, 0);
      else {
        rmSync(layout.result(entry.name), { force: true });
        stale.set(job, (outcome, seconds) => {
          if ("traces" in outcome) remember(layout, job, inputs, outcome);
          add(outcome, seconds);
        });
      }
    }
  }
  await checkInWorkers(layout.root, stale);

  const names = readCatalog(layout).map(({ name }) => name);
  const problems = [...sweepTraces(layout, names, mode === "rewrite"), ...checkTraceSize(layout)];
  if (problems.length > 0) fail("traces/", problems);
  return failed;
}
