import type { Driver } from "../driver.js";
import type { Graph } from "../graph/graph.js";
import { shortestPaths } from "../graph/shortest-paths.js";
import { execute } from "./execute.js";
import type { Failure, History } from "./failure.js";

/** Bounds the work spent on a failure that really needs a long history. */
const MAX_RUNS = 2000;

function shortcut(graph: Graph, failure: History): History | undefined {
  const last = failure.moves.at(-1);
  const path = last && shortestPaths(graph)(last.edge.from);
  if (!last || !path || path.edges.length + 1 >= failure.moves.length) return undefined;
  const picks = new Map(failure.moves.map((move) => [graph.command(move.edge), move.picks]));
  const moves = path.edges.map((edge) => ({ edge, picks: picks.get(graph.command(edge)) ?? [] }));
  return { initial: path.initial, picks: failure.picks, moves: [...moves, last] };
}

/** Finds a shorter history that fails in the same way. Every candidate is really executed. */
export async function shrink<System>(
  driver: Driver<System>,
  graph: Graph,
  failure: Failure,
): Promise<Failure> {
  let best = failure;
  let runs = 0;
  async function improves(candidate: History | undefined): Promise<boolean> {
    if (!candidate || ++runs > MAX_RUNS) return false;
    const found = (await execute(driver, graph, candidate)).failure;
    if (found?.problem.kind !== failure.problem.kind) return false;
    best = found;
    return true;
  }
  async function deleteSteps(size: number): Promise<void> {
    // Small windows slide by one step, to catch steps that undo each other.
    const stride = size > 4 ? size : 1;
    for (let at = 0; at + size < best.moves.length;) {
      if (!(await improves({ ...best, moves: best.moves.toSpliced(at, size) }))) at += stride;
    }
  }

  for (let before = Infinity; best.moves.length < before;) {
    before = best.moves.length;
    await improves(shortcut(graph, best));
    for (let size = best.moves.length >> 1; size > 4; size >>= 1) await deleteSteps(size);
    for (const size of [4, 3, 2, 1]) await deleteSteps(size);
  }

  for (let nth = 0; nth < best.picks.length; nth++) {
    if (best.picks[nth]) await improves({ ...best, picks: best.picks.with(nth, 0) });
  }
  for (let step = 0; step < best.moves.length; step++) {
    for (let nth = 0, move; (move = best.moves[step]) && nth < move.picks.length; nth++) {
      if (!move.picks[nth]) continue;
      const simpler = { ...move, picks: move.picks.with(nth, 0) };
      await improves({ ...best, moves: best.moves.with(step, simpler) });
    }
  }
  return best;
}
