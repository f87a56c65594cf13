import { at } from "../at.js";
import type { Graph, Path } from "./graph.js";

const PATH_LENGTH = 300;
// Bounds the search for a detour, which keeps the whole cover near linear.
const DETOUR_BUDGET = 400;

interface Node {
  /** Edges that no path has taken; the next to take is last. */
  readonly untaken: number[];
  /** One edge to each other state that is a step away. */
  readonly exits: Map<number, number>;
  /** The last edge of a shortest path here, or the initial entry. */
  entry?: { readonly edge: number } | { readonly initial: number };
}

/** Greedy tours that together take every edge. Expects edges in breadth-first order. */
export function cover(graph: Pick<Graph, "states" | "initial" | "edges">): Path[] {
  const nodes = graph.states.map((): Node => ({ untaken: [], exits: new Map() }));
  graph.initial.forEach(([state], initial) => (at(nodes, state).entry ??= { initial }));
  graph.edges.forEach(([from, to], edge) => {
    if (from === to) return;
    at(nodes, to).entry ??= { edge };
    at(nodes, from).untaken.push(edge);
    at(nodes, from).exits.set(to, edge);
  });
  graph.edges.forEach(([from, to], edge) => {
    if (from === to) at(nodes, from).untaken.push(edge);
  });

  function detour(start: number): number[] | undefined {
    const via = new Map([[start, -1]]);
    let budget = DETOUR_BUDGET;
    for (const state of via.keys()) {
      for (const [to, edge] of at(nodes, state).exits) {
        if (budget-- === 0) return undefined;
        if (via.has(to)) continue;
        via.set(to, edge);
        if (at(nodes, to).untaken.length === 0) continue;
        const edges = [];
        for (let back = edge; back >= 0; back = via.get(at(graph.edges, back)[0]) ?? -1)
          edges.push(back);
        return edges.reverse();
      }
    }
    return undefined;
  }

  function tour(initial: number, edges: number[], start: number): Path {
    // Far from the initial states, a fixed length would be spent on getting there.
    const limit = Math.max(PATH_LENGTH, 2 * edges.length);
    for (let state = start; edges.length < limit;) {
      const edge = at(nodes, state).untaken.pop();
      const steps = edge === undefined ? detour(state) : [edge];
      if (!steps || (edge === undefined && edges.length + steps.length >= limit)) break;
      edges.push(...steps);
      state = at(graph.edges, at(steps, steps.length - 1))[1];
    }
    return { initial, edges };
  }

  function tourFrom(start: number): Path {
    const edges = [];
    let { entry } = at(nodes, start);
    while (entry && "edge" in entry) {
      edges.push(entry.edge);
      entry = at(nodes, at(graph.edges, entry.edge)[0]).entry;
    }
    if (!entry) throw new RangeError(`state ${start} is not reachable`);
    return tour(entry.initial, edges.reverse(), start);
  }

  const paths = graph.initial.map(([state], initial) => tour(initial, [], state));
  nodes.forEach((node, state) => {
    while (node.untaken.length > 0) paths.push(tourFrom(state));
  });
  return paths;
}
