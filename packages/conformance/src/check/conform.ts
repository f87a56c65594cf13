import type { Driver } from "../driver.js";
import { outcomeTags } from "../graph/attempt.js";
import { readGraph } from "../graph/read-graph.js";
import { readTrace } from "../itf/trace.js";
import { ConformanceError } from "../report/conformance-error.js";
import { printable } from "../report/printable.js";
import { checkCover, type CoverOptions } from "./replay-cover.js";
import { checkTrace } from "./replay-trace.js";
import { Tally } from "./tally.js";
import { checkWalks, type WalkOptions } from "./walk-graph.js";

/** The files of one subject, and how to run them. */
export interface ConformOptions extends CoverOptions, WalkOptions {
  readonly graphs: readonly string[];
  readonly traces: readonly string[];
}

/** What `conform` executed. `walked` and `steps` count steps; graphs are keyed by main module. */
export interface ConformResult {
  readonly graphs: Record<string, { transitions: number; replayed: number; walked: number }>;
  readonly traces: number;
  readonly steps: number;
}

function requireAll(kind: string, wanted: readonly string[], seen: readonly string[]): void {
  const missing = wanted.filter((name) => !seen.includes(name));
  if (missing.length === 0) return;
  const problem = `these ${kind} of the driver never occurred: ${missing.join(", ")}`;
  throw new ConformanceError(printable(problem));
}

/**
 * Checks a whole subject: each graph's cover and walks, then each trace. Also rejects when there
 * are no traces, or when one of the driver's actions or outcomes never occurred.
 * @example await conform(driver, { graphs: ["door.graph.json"], traces, saveTo: "build/failures" });
 */
export async function conform<System>(
  driver: Driver<System>,
  options: ConformOptions,
): Promise<ConformResult> {
  if (options.traces.length === 0) throw new ConformanceError("no traces were given to replay");
  const tally = new Tally();
  const graphs = new Map<string, ConformResult["graphs"][string]>();
  // Graphs first: with every transition known, a failure shrinks further than in a lone trace.
  for (const file of options.graphs) {
    const graph = readGraph(file);
    if (graphs.has(graph.main)) {
      throw new ConformanceError(printable(`${file}: a second graph of module ${graph.main}`));
    }
    const { transitions, replayed } = await checkCover(driver, graph, options, tally);
    const { steps: walked } = await checkWalks(driver, graph, options, tally);
    graphs.set(graph.main, { transitions, replayed, walked });
  }
  for (const file of options.traces) await checkTrace(driver, readTrace(file), options, tally);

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
  return { graphs: Object.fromEntries(graphs), traces: options.traces.length, steps: tally.steps };
}
