import type { Attempt } from "../graph/attempt.js";
import type { Graph } from "../graph/graph.js";
import type { History } from "../run/failure.js";

/** What was really executed, and agreed with the spec. */
export class Tally {
  steps = 0;
  readonly attempts = new Set<Attempt>();

  add(graph: Graph, { moves }: History): void {
    this.steps += moves.length;
    for (const { edge } of moves) this.attempts.add(graph.parts.attempt(edge));
  }
}
