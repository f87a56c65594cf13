import { basename } from "node:path";
import { Schema } from "@effect/schema";
import { decoder, FormatError } from "../itf/format-error.js";
import type { Trace } from "../itf/trace.js";
import { specFingerprint } from "../plain/fingerprint.js";
import { labelledAttempt, MBT_ACTION, MBT_PICKS, mbtAttempt, NO_ATTEMPT } from "./attempt.js";
import type { Derive } from "./derived.js";
import { type Arrival, type Edge, Graph, type Path } from "./graph.js";
import { findLabel } from "./names.js";

const decodeSaved = decoder(
  Schema.Struct({
    version: Schema.Literal(1),
    seed: Schema.Int,
    label: Schema.optionalWith(Schema.String, { exact: true }),
    picks: Schema.Array(Schema.Array(Schema.Int.pipe(Schema.nonNegative()))),
  }),
);

export interface TraceGraph {
  readonly graph: Graph;
  readonly path: Path;
  /** Present in a trace that was saved for a failure. */
  readonly saved: ReturnType<typeof decodeSaved> | undefined;
}

/** A trace as a path through the part of the graph that it shows, which is enough to shrink it. */
export function traceGraph(trace: Trace, derive?: Derive): TraceGraph {
  const file = trace.file ?? "trace";
  const note = trace.meta?.["capward-replay"];
  const saved = note === undefined ? note : decodeSaved(note, file, ["#meta", "capward-replay"]);
  const [first] = trace.states;
  if (first === undefined) throw new FormatError(file, ["states"], "is empty: nothing to replay");
  const vars = [...new Set([...trace.vars, ...Object.keys(first.values)])];
  const label = saved?.label ?? findLabel(vars);
  const attempts = trace.states.map(
    ({ values }) => labelledAttempt(values[label ?? "last"]) ?? mbtAttempt(values),
  );
  const labelled = attempts.at(-1)?.outcome !== undefined;
  const carried = [MBT_ACTION, MBT_PICKS, labelled ? label : undefined];
  const stateVars = vars.filter((name) => !carried.includes(name));

  // Parameters are written in the first state only. An arrival's label is its place in the trace.
  const values = (at: Arrival) => ({ ...first.values, ...trace.states[at.label]?.values });
  const value = (at: Arrival, name: string) =>
    trace.states[at.label]?.values[name] ?? first.values[name];
  const ids = new Map<string, number>();
  const edges: Edge[] = [];
  for (const [index, state] of trace.states.entries()) {
    const key = stateVars.map((name) => specFingerprint(state.values[name] ?? "")).join();
    const to = ids.get(key) ?? ids.size;
    ids.set(key, to);
    if (index > 0) edges.push({ from: edges.at(-1)?.to ?? 0, to, label: index });
  }
  function attempt(edge: Edge) {
    const found = attempts[edge.label];
    if (found === undefined) throw new FormatError(file, ["states", edge.label], NO_ATTEMPT);
    return found;
  }
  edges.forEach(attempt);

  const path = { initial: { to: 0, label: 0 }, edges };
  const main = basename(file).replace(/(\.itf)?\.json$/, "");
  const shape = { initial: [path.initial], edges, cover: [path] };
  const graph = new Graph({
    main,
    source: file,
    vars,
    label,
    ...shape,
    values,
    value,
    attempt,
    derive,
  });
  return { graph, path, saved };
}
