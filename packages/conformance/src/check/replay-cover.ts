import type { Driver } from "../driver.js";
import type { Edge, Graph, Path } from "../graph/graph.js";
import { asGraph } from "../graph/read-graph.js";
import { shortestPaths } from "../graph/shortest-paths.js";
import { ConformanceError } from "../report/conformance-error.js";
import { showCommand } from "../report/describe.js";
import { printable } from "../report/printable.js";
import { type ReplayOptions, report, seedOf } from "../report/report.js";
import { execute, seededPlan } from "../run/execute.js";
import { mix } from "../run/picks.js";
import { shrink } from "../run/shrink.js";
import { Tally } from "./tally.js";

/** Options of `replayCover`. */
export interface CoverOptions extends ReplayOptions {
  /** Excuses edges that the implementation avoids by making another choice that the spec allows. */
  readonly allowUnchosen?: boolean;
  /** `false` reports a failure as it was found, for a caller that needs only the verdict. */
  readonly shrink?: boolean;
}

/** `replayed` counts distinct edges that were taken; `steps` counts repeats too. */
export interface CoverResult {
  readonly transitions: number;
  readonly replayed: number;
  readonly steps: number;
}

export async function checkCover<System>(
  driver: Driver<System>,
  graph: Graph,
  options: CoverOptions,
  tally: Tally,
): Promise<CoverResult> {
  const seed = seedOf(options);
  const { edges, cover } = graph.parts;
  const taken = new Set<Edge>();
  const before = tally.steps;
  let paths = 0;
  async function replay(path: Path): Promise<void> {
    const run = await execute(driver, graph, seededPlan(path, mix(seed, paths++)));
    if (run.failure) {
      if (options.shrink === false)
        throw report(graph, run.failure, `cover path ${paths}`, options);
      const origin = `shrunk from step ${run.moves.length} of cover path ${paths}`;
      throw report(graph, await shrink(driver, graph, run.failure), origin, options);
    }
    tally.add(graph, run);
    for (const { edge } of run.moves) taken.add(edge);
  }
  const refuse = (problem: string) => new ConformanceError(printable(`${graph.main}: ${problem}`));

  if (edges.length === 0) throw refuse("the graph has no transitions");
  const pending = new Set(cover.flatMap((path) => path.edges));
  if (pending.size < edges.length) {
    throw refuse(`the cover holds only ${pending.size} of ${edges.length} transitions`);
  }
  for (const path of cover) await replay(path);

  // A choice by the implementation can lead a path astray. Reach the rest by edges that it takes.
  for (let known = -1; known < taken.size && taken.size < edges.length;) {
    known = taken.size;
    const pathTo = shortestPaths(graph, (edge) => taken.has(edge));
    for (const edge of pending) {
      const path = taken.has(edge) ? undefined : pathTo(edge.from);
      if (!path) continue;
      pending.delete(edge);
      await replay({ initial: path.initial, edges: [...path.edges, edge] });
    }
  }

  const missed = edges.find((edge) => !taken.has(edge));
  if (missed && !options.allowUnchosen) {
    throw refuse(
      `only ${taken.size} of ${edges.length} transitions were taken; the first missed is ` +
        `${showCommand(graph, missed)} from state ${missed.from} to ${missed.to}. ` +
        "If the spec leaves that choice to the implementation, pass allowUnchosen.",
    );
  }
  return { transitions: edges.length, replayed: taken.size, steps: tally.steps - before };
}

/**
 * Replays every path of a graph's cover, and rejects unless every edge was taken.
 * @example const { replayed } = await replayCover(driver, "build/door.graph.json");
 */
export async function replayCover<System>(
  driver: Driver<System>,
  graph: Graph | string,
  options: CoverOptions = {},
): Promise<CoverResult> {
  return checkCover(driver, asGraph(graph), options, new Tally());
}
