import type { Driver } from "../driver.js";
import type { Edge, Graph } from "../graph/graph.js";
import { asGraph } from "../graph/read-graph.js";
import { ConformanceError } from "../report/conformance-error.js";
import { divergenceOf } from "../report/describe.js";
import { Run } from "../run/run.js";

/** The model that graph commands run on: a place in the graph. */
export interface WalkModel {
  /** The spec's variables now, in plain form. */
  variables(): Record<string, unknown>;
  /** @internal */
  readonly graph: Graph;
  /** @internal */
  readonly state: () => number;
  /** @internal */
  readonly take: (edge: Edge, picks: number) => Promise<void>;
}

/** A started system with its model, in the shape that `fc.asyncModelRun` sets up. */
export interface Walk<System> {
  readonly model: WalkModel;
  readonly real: System;
  /** How many steps were executed so far. */
  steps(): number;
  stop(): Promise<void>;
}

export function newRun<System>(driver: Driver<System>, graph: Graph, index: number): Run<System> {
  const initial = graph.parts.initial[index % graph.parts.initial.length];
  if (!initial) throw new RangeError(`initial must be a natural number, not ${index}`);
  return new Run(driver, graph, initial);
}

export async function begin<System>(run: Run<System>, picks: number): Promise<Walk<System>> {
  const { graph } = run;
  function failed(): ConformanceError | undefined {
    if (!run.failure) return undefined;
    const divergence = divergenceOf(graph, run.failure);
    const cause = run.failure.problem.kind === "threw" ? run.failure.problem.error : undefined;
    return new ConformanceError(divergence.summary, { divergence, cause });
  }
  async function checked(work: () => Promise<void>): Promise<void> {
    const earlier = run.failure;
    await work();
    if (run.failure !== earlier) throw failed();
  }
  try {
    await run.start(picks);
    if (run.failure || !run.started) throw failed();
  } catch (error) {
    await run.stop();
    throw error;
  }
  return {
    model: {
      graph,
      variables: () => run.variables(),
      state: () => run.at.to,
      take: (edge, seed) => checked(() => run.step(graph.lookUp(run.at.to, edge), seed)),
    },
    real: run.started.system,
    steps: () => run.moves.length,
    stop: () => checked(() => run.stop()),
  };
}

/**
 * Starts a system for `graphCommands` in a property of your own. `initial` chooses among the
 * initial states and `picks` seeds the picks of `start`; both take any natural number.
 * @example
 * const walk = await startWalk(driver, graph);
 * await fc.asyncModelRun(() => walk, commands).finally(() => walk.stop());
 */
export async function startWalk<System>(
  driver: Driver<System>,
  graph: Graph | string,
  { initial = 0, picks = 0 }: { readonly initial?: number; readonly picks?: number } = {},
): Promise<Walk<System>> {
  return begin(newRun(driver, asGraph(graph), initial), picks);
}
