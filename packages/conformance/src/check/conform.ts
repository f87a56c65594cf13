import type { Driver } from "../driver.js";
import { outcomeTags } from "../graph/attempt.js";
import type { Graph } from "../graph/graph.js";
import { readGraph } from "../graph/read-graph.js";
import { ConformanceError } from "../report/conformance-error.js";
import { printable } from "../report/printable.js";
import { readSubject } from "../spec/subject.js";
import { checkCover, type CoverOptions } from "./replay-cover.js";
import { checkTrace } from "./replay-trace.js";
import { Tally } from "./tally.js";
import { checkWalks, type WalkOptions } from "./walk-graph.js";

/** The files of one subject, and how to run them. */
export interface ConformOptions extends CoverOptions, WalkOptions {
  readonly graphs: readonly string[];
  readonly traces: readonly string[];
}

/** What to replay, and how. At least one of `spec`, `graphs` and `traces` is needed. */
interface SpecOptions extends Partial<ConformOptions> {
  /** The path of a Quint file. This needs `@capward/checker`. Any `traces` must be its runs. */
  readonly spec?: string;
  /** The module of `spec`. Default: the only one, or the one named like the file. */
  readonly main?: string;
  /** If `spec` has more states than this, random runs are replayed. Default 10,000. */
  readonly maxStates?: number;
}

/** What `conform` executed. `walked` and `steps` count steps; graphs are keyed by main module. */
export interface ConformResult {
  readonly graphs: Record<string, { transitions: number; replayed: number; walked: number }>;
  readonly traces: number;
  readonly steps: number;
  /** Why only random runs of `spec` were replayed. Absent if every transition was. */
  readonly sampled?: string;
}

function requireAll(kind: string, wanted: readonly string[], seen: readonly string[]): void {
  const missing = wanted.filter((name) => !seen.includes(name));
  if (missing.length === 0) return;
  const problem = `these ${kind} of the driver never occurred: ${missing.join(", ")}`;
  throw new ConformanceError(printable(problem));
}

/**
 * Checks a driver against a spec, or against graphs and traces that were made from one. Also rejects
 * when one of the driver's actions or outcomes never occurred.
 * @example await conform(driver, { spec: "door.qnt" });
 */
export async function conform<System>(
  driver: Driver<System>,
  options: ConformOptions | SpecOptions,
): Promise<ConformResult> {
  const { spec, main, maxStates, graphs: files = [], traces }: SpecOptions = options;
  // An empty list is most often a search for files that found none.
  if (traces?.length === 0)
    throw new ConformanceError(
      "no traces were given to replay; leave the option out if none is meant",
    );
  if (spec === undefined && files.length === 0 && !traces)
    throw new ConformanceError("nothing to replay: give spec, graphs or traces");
  if (spec === undefined && (main ?? maxStates) !== undefined)
    throw new ConformanceError("main and maxStates need spec");
  const subject = spec === undefined ? undefined : await readSubject(spec, options);
  const tally = new Tally();
  const graphs = new Map<string, ConformResult["graphs"][string]>();
  async function checkGraph(graph: Graph, file: string): Promise<void> {
    if (graphs.has(graph.main)) {
      throw new ConformanceError(printable(`${file}: a second graph of module ${graph.main}`));
    }
    const { transitions, replayed } = await checkCover(driver, graph, options, tally);
    const { steps: walked } = await checkWalks(driver, graph, options, tally);
    graphs.set(graph.main, { transitions, replayed, walked });
  }
  // Graphs first: with every transition known, a failure shrinks further than in a lone trace.
  if (subject?.graph) await checkGraph(subject.graph, subject.graph.parts.source);
  for (const file of files) await checkGraph(readGraph(file), file);
  const runs = [...(subject?.traces ?? []), ...(traces ?? [])];
  for (const trace of runs) await checkTrace(driver, trace, options, tally, subject?.derive);

  if (tally.steps === 0) throw new ConformanceError("no step was executed");
  const attempts = [...tally.attempts];
  requireAll(
    "actions",
    Object.keys(driver.actions),
    attempts.map(({ action }) => action),
  );
  requireAll(
    "outcomes",
    driver.outcomes ?? [],
    attempts.flatMap(({ outcome }) => outcomeTags(outcome)),
  );
  const result = { graphs: Object.fromEntries(graphs), traces: runs.length, steps: tally.steps };
  return subject?.sampled === undefined ? result : { ...result, sampled: subject.sampled };
}
