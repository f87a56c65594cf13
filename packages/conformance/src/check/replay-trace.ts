import type { Driver } from "../driver.js";
import type { Derive } from "../graph/derived.js";
import { traceGraph } from "../graph/trace-graph.js";
import { readTrace, type Trace } from "../itf/trace.js";
import { ConformanceError, type Divergence } from "../report/conformance-error.js";
import { printable } from "../report/printable.js";
import { divergenceOf } from "../report/describe.js";
import { type ReplayOptions, report, seedOf } from "../report/report.js";
import { execute, seededPlan } from "../run/execute.js";
import { shrink } from "../run/shrink.js";
import type { Tally } from "./tally.js";

async function follow<System>(
  driver: Driver<System>,
  trace: Trace | string,
  options: ReplayOptions,
  derive?: Derive,
) {
  const { graph, path, saved } = traceGraph(
    typeof trace === "string" ? readTrace(trace) : trace,
    derive,
  );
  const seed = saved?.seed ?? seedOf(options);
  const plan = saved
    ? {
        initial: path.initial,
        picks: saved.picks[0] ?? [],
        moves: path.edges.map((edge, index) => ({ edge, picks: saved.picks[index + 1] ?? [] })),
      }
    : seededPlan(path, seed);
  const run = await execute(driver, graph, { ...plan, exact: true });
  return { graph, run, origin: `in ${graph.parts.source}`, options: { ...options, seed } };
}

/**
 * Replays a trace as it stands. Rejects with a `ConformanceError` at the first step that differs.
 * @example await replayTrace(driver, "traces/door/run-1.itf.json");
 */
export async function replayTrace<System>(
  driver: Driver<System>,
  trace: Trace | string,
  options: ReplayOptions = {},
): Promise<{ steps: number }> {
  const { graph, run, origin, options: used } = await follow(driver, trace, options);
  if (run.failure) throw report(graph, run.failure, origin, used);
  if (run.moves.length === 0 && !driver.observe) {
    const problem = "nothing was compared: the trace has no step and the driver no observe";
    throw new ConformanceError(printable(`${graph.parts.source}: ${problem}`));
  }
  return { steps: run.moves.length };
}

/**
 * Replays a trace that a correct implementation must not follow, such as a broken spec's
 * counterexample, and saves nothing. Gives `undefined` if it was followed to the end. A driver
 * that throws or lacks an action proves nothing, so that rejects.
 * @example (await findDivergence(driver, counterexample))?.summary // "diverged at step 2 ..."
 */
export async function findDivergence<System>(
  driver: Driver<System>,
  trace: Trace | string,
  options: { readonly seed?: number } = {},
): Promise<Divergence | undefined> {
  const { graph, run, origin, options: used } = await follow(driver, trace, options);
  if (!run.failure) return undefined;
  if (run.failure.problem.kind === "mismatch") return divergenceOf(graph, run.failure);
  throw report(graph, run.failure, origin, { ...used, saveTo: false });
}

/** Like `replayTrace`, and shrinks a failure as far as the trace's own transitions allow. */
export async function checkTrace<System>(
  driver: Driver<System>,
  trace: Trace | string,
  options: ReplayOptions,
  tally: Tally,
  derive?: Derive,
): Promise<void> {
  const { graph, run, origin, options: used } = await follow(driver, trace, options, derive);
  if (!run.failure) return tally.add(graph, run);
  const shrunk = await shrink(driver, graph, run.failure);
  throw report(graph, shrunk, `shrunk from step ${run.moves.length} ${origin}`, used);
}
