import fc from "fast-check";
import type { Driver } from "../driver.js";
import type { Graph } from "../graph/graph.js";
import { asGraph } from "../graph/read-graph.js";
import { ConformanceError } from "../report/conformance-error.js";
import { printable } from "../report/printable.js";
import { type ReplayOptions, report, seedOf } from "../report/report.js";
import type { Failure } from "../run/failure.js";
import { shrink } from "../run/shrink.js";
import { graphCommands, pickSeeds, positive } from "./commands.js";
import { begin, newRun } from "./start-walk.js";
import { Tally } from "./tally.js";

/** Options of `walkGraph`. */
export interface WalkOptions extends ReplayOptions {
  /** How many walks. Default 100. */
  readonly runs?: number;
  /** The most steps in one walk. Default 30. */
  readonly maxSteps?: number;
}

export async function checkWalks<System>(
  driver: Driver<System>,
  graph: Graph,
  options: WalkOptions,
  tally: Tally,
): Promise<{ runs: number; steps: number }> {
  const numRuns = positive("runs", options.runs ?? 100);
  const before = tally.steps;
  const found: { first?: Failure; last?: Failure } = {};
  const property = fc.asyncProperty(
    graphCommands(options),
    fc.nat(graph.parts.initial.length - 1),
    pickSeeds,
    async (commands, initial, picks) => {
      const run = newRun(driver, graph, initial);
      try {
        const walk = await begin(run, picks);
        await fc.asyncModelRun(() => walk, commands).finally(() => walk.stop());
        tally.add(graph, run);
      } finally {
        found.first ??= run.failure;
        found.last = run.failure ?? found.last;
      }
    },
  );
  const result = await fc.check(property, { seed: seedOf(options), numRuns });
  if (found.first && found.last) {
    const origin = `shrunk from step ${found.first.moves.length} of walk ${result.numRuns}`;
    throw report(graph, await shrink(driver, graph, found.last), origin, options);
  }
  if (result.failed)
    throw result.errorInstance ?? new Error(await fc.asyncDefaultReportMessage(result));
  const steps = tally.steps - before;
  if (steps === 0) throw new ConformanceError(printable(`${graph.main}: no walk executed a step`));
  return { runs: result.numRuns, steps };
}

/**
 * Takes random walks through a graph with fast-check. They find what depends on history or on
 * spellings, which a cover that takes each edge once can miss.
 * @example await walkGraph(driver, graph, { seed: 7, runs: 200, maxSteps: 40 });
 */
export async function walkGraph<System>(
  driver: Driver<System>,
  graph: Graph | string,
  options: WalkOptions = {},
): Promise<{ runs: number; steps: number }> {
  return checkWalks(driver, asGraph(graph), options, new Tally());
}
