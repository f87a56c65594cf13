import { Schema } from "@effect/schema";
import { decoder, FormatError } from "../itf/format-error.js";
import { readJson } from "../itf/read-json.js";
import { type Fields, isRecord, type Value } from "../itf/value.js";
import { ValueSchema } from "../itf/value-schema.js";
import { type Attempt, labelledAttempt, NO_ATTEMPT } from "./attempt.js";
import type { Derive } from "./derived.js";
import { type Arrival, type Edge, Graph, type Path } from "./graph.js";
import { findLabel } from "./names.js";

const Index = Schema.Number;
const decodeValue = decoder(ValueSchema);
const decodeFile = decoder(
  Schema.Struct({
    format: Schema.Literal("capward-graph"),
    version: Schema.Literal(1),
    source: Schema.String,
    main: Schema.String,
    vars: Schema.Array(Schema.String),
    label: Schema.optionalWith(Schema.String, { exact: true }),
    states: Schema.Array(Schema.declare(isRecord, { identifier: "an object" })),
    labels: Schema.Array(Schema.Unknown),
    initial: Schema.NonEmptyArray(Schema.Tuple(Index, Index)),
    edges: Schema.Array(Schema.Tuple(Index, Index, Index)),
    cover: Schema.Array(Schema.Struct({ initial: Index, edges: Schema.Array(Index) })),
  }).annotations({ identifier: "a capward-graph object" }),
);

type GraphFile = ReturnType<typeof decodeFile>;

function readStructure(json: GraphFile, file: string) {
  function entry<T>(list: readonly T[], index: number, name: string, ...at: PropertyKey[]): T {
    const found = list[index];
    if (found === undefined) throw new FormatError(file, at, `${name}[${index}] does not exist`);
    return found;
  }
  function check(state: number, label: number, list: string, index: number): void {
    entry(json.states, state, "states", list, index);
    if (json.label !== undefined) entry(json.labels, label, "labels", list, index);
  }
  const initial = json.initial.map(([to, label], index): Arrival => {
    check(to, label, "initial", index);
    return { to, label };
  });
  const edges = json.edges.map(([from, to, label], index): Edge => {
    check(from, label, "edges", index);
    check(to, label, "edges", index);
    return { from, to, label };
  });
  const cover = json.cover.map((path, index): Path => {
    const start = entry(initial, path.initial, "initial", "cover", index, "initial");
    let state = start.to;
    const steps = path.edges.map((id, step) => {
      const edge = entry(edges, id, "edges", "cover", index, "edges", step);
      if (edge.from !== state) {
        const problem = `edge ${id} does not start in state ${state}, where the path is`;
        throw new FormatError(file, ["cover", index, "edges", step], problem);
      }
      state = edge.to;
      return edge;
    });
    return { initial: start, edges: steps };
  });
  return { initial, edges, cover };
}

/**
 * Reads a state graph. Its shape is checked at once, each value when first used.
 * @example const graph = readGraph("build/door.graph.json");
 */
export function readGraph(file: string): Graph {
  return decodeGraph(readJson(file), file);
}

export function asGraph(graph: Graph | string): Graph {
  return typeof graph === "string" ? readGraph(graph) : graph;
}

export function decodeGraph(input: unknown, file: string, derive?: Derive): Graph {
  const json = decodeFile(input, file);
  const { main, source, vars, label } = json;
  const last = label ?? findLabel(vars);
  const states: Map<string, Value>[] = [];
  const labels: Value[] = [];
  const attempts: (Attempt | undefined)[] = [];
  // Most states differ from another in one variable, so equal values are decoded once and shared.
  const decoded = new Map<string, Value>();

  function decode(index: number, name: string): Value {
    const raw = json.states[index]?.[name];
    if (raw === undefined) throw new FormatError(file, ["states", index, name], "is missing");
    const text = JSON.stringify(raw);
    let value = decoded.get(text);
    if (value === undefined)
      decoded.set(text, (value = decodeValue(raw, file, ["states", index, name])));
    return value;
  }
  function variable(index: number, name: string): Value {
    const state = (states[index] ??= new Map());
    let value = state.get(name);
    if (value === undefined) state.set(name, (value = decode(index, name)));
    return value;
  }
  const labelAt = (index: number): Value =>
    (labels[index] ??= decodeValue(json.labels[index], file, ["labels", index]));

  function attempt(edge: Edge): Attempt {
    const index = label === undefined ? edge.to : edge.label;
    const found = (attempts[index] ??= labelledAttempt(
      label === undefined ? last && variable(index, last) : labelAt(index),
    ));
    if (found) return found;
    throw new FormatError(file, [label === undefined ? "states" : "labels", index], NO_ATTEMPT);
  }
  const value = (at: Arrival, name: string): Value =>
    name === label ? labelAt(at.label) : variable(at.to, name);
  const values = (at: Arrival): Fields =>
    Object.fromEntries(vars.map((name) => [name, value(at, name)]));

  const structure = readStructure(json, file);
  return new Graph({
    main,
    source,
    vars,
    label: last,
    ...structure,
    values,
    value,
    attempt,
    derive,
  });
}
