import type { Arrival, Edge, Graph, Path } from "./graph.js";

/** Searches breadth first over the usable edges; the result gives a shortest path to a state. */
export function shortestPaths(
  graph: Graph,
  usable: (edge: Edge) => boolean = () => true,
): (state: number) => Path | undefined {
  const entered = new Map<number, Arrival | Edge>(graph.parts.initial.map((at) => [at.to, at]));
  // Iterating a Map also visits the entries added meanwhile, so it serves as the queue.
  for (const state of entered.keys()) {
    for (const edge of graph.outgoing(state)) {
      if (!entered.has(edge.to) && usable(edge)) entered.set(edge.to, edge);
    }
  }
  return (state) => {
    const edges: Edge[] = [];
    let arrival = entered.get(state);
    while (arrival !== undefined && "from" in arrival) {
      edges.push(arrival);
      arrival = entered.get(arrival.from);
    }
    return arrival && { initial: arrival, edges: edges.reverse() };
  };
}
