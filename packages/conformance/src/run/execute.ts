import type { Driver } from "../driver.js";
import type { Arrival, Edge, Graph, Path } from "../graph/graph.js";
import { mix, type Picks } from "./picks.js";
import { Run } from "./run.js";

export interface Plan {
  readonly initial: Arrival;
  readonly picks: Picks;
  readonly moves: readonly { readonly edge: Edge; readonly picks: Picks }[];
  /** Follow these very edges, and accept no other that has the same command. */
  readonly exact?: boolean;
}

export function seededPlan({ initial, edges }: Path, seed: number): Plan {
  const moves = edges.map((edge, index) => ({ edge, picks: mix(seed, index + 1) }));
  return { initial, picks: mix(seed, 0), moves };
}

/**
 * Runs a plan on a fresh system. An edge stands for its command, which is looked up at the state
 * reached, so a plan stays meaningful with steps deleted. A command not enabled there is left out.
 */
export async function execute<System>(
  driver: Driver<System>,
  graph: Graph,
  plan: Plan,
): Promise<Run<System>> {
  const run = new Run(driver, graph, plan.initial);
  try {
    await run.start(plan.picks);
    for (const { edge, picks } of plan.moves) {
      if (run.failure) break;
      await run.step(plan.exact ? [edge] : graph.lookUp(run.at.to, edge), picks);
    }
  } finally {
    await run.stop();
  }
  return run;
}
