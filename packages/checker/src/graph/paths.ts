import { at } from "../at.js";
import type { State, Trace } from "../itf/trace.js";
import type { Graph, Path } from "./graph.js";

/**
 * The states along a path, labels included.
 *
 * @example
 * const traces = graph.cover.map((path) => traceOf(graph, path));
 */
export function traceOf(graph: Graph, path: Path): Trace {
  const full = (state: number, label: number): State => ({
    ...at(graph.states, state),
    ...(graph.label === undefined ? {} : { [graph.label]: at(graph.labels, label) }),
  });
  const steps = path.edges.map((edge) => at(graph.edges, edge));
  const states = [
    full(...at(graph.initial, path.initial)),
    ...steps.map(([, to, label]) => full(to, label)),
  ];
  return { source: graph.source, main: graph.main, vars: graph.vars, states };
}

/**
 * Makes a function that gives the index of the first state at which a trace leaves the graph, or
 * undefined for a path in it. The trace's values must be in canonical order.
 *
 * @example
 * const isPath = departure(graph)(trace) === undefined;
 */
export function departure(graph: Graph): (trace: Pick<Trace, "states">) => number | undefined {
  const vars = graph.vars.filter((name) => name !== graph.label);
  const key = (state: State): string => JSON.stringify(vars.map((name) => state[name]));
  const states = new Map(graph.states.map((state, index) => [key(state), index]));
  const labels = new Map(graph.labels.map((label, index) => [JSON.stringify(label), index]));
  const moves = new Set([
    ...graph.initial.map((entry) => `start,${entry.join()}`),
    ...graph.edges.map((edge) => edge.join()),
  ]);
  return (trace) => {
    let from = "start";
    for (const [index, state] of trace.states.entries()) {
      const to = String(states.get(key(state)));
      const label = graph.label === undefined ? -1 : labels.get(JSON.stringify(state[graph.label]));
      if (!moves.has(`${from},${to},${label}`)) return index;
      from = to;
    }
    return undefined;
  };
}
