import type { Arrival, Edge, Graph } from "../graph/graph.js";
import { isMap, isSet } from "../itf/collections.js";
import { isRecord, type Value } from "../itf/value.js";
import { fingerprint, specFingerprint } from "../plain/fingerprint.js";
import { toPlain } from "../plain/to-plain.js";
import type { Problem } from "./failure.js";

function compare(subject: string, expected: Value, actual: unknown): Problem | undefined {
  if (specFingerprint(expected) === fingerprint(actual)) return undefined;
  return { kind: "mismatch", subject, expected: toPlain(expected), actual: snapshot(actual) };
}

/** A driver may hand over live state, which `stop` then clears before the report is written. */
function snapshot(actual: unknown): unknown {
  if (Array.isArray(actual)) return actual.map(snapshot);
  if (isSet(actual)) return new Set([...actual].map(snapshot));
  if (isMap(actual)) return new Map([...actual].map(([k, v]) => [k, snapshot(v)]));
  if (!isRecord(actual)) return actual;
  return Object.fromEntries(Object.entries(actual).map(([k, v]) => [k, snapshot(v)]));
}

export function compareOutcome(graph: Graph, edge: Edge, actual: unknown): Problem | undefined {
  const { outcome } = graph.parts.attempt(edge);
  return outcome === undefined ? undefined : compare("outcome", outcome, actual);
}

export function compareState(graph: Graph, at: Arrival, seen: unknown): Problem | undefined {
  if (!isRecord(seen)) {
    return { kind: "misuse", message: "observe must return an object keyed by spec variable" };
  }
  for (const name of Object.keys(seen)) {
    const full = graph.fullNames.get(name);
    const expected =
      full === undefined ? graph.derived?.value(at, name) : graph.parts.value(at, full);
    if (expected === undefined) {
      const known = [...graph.shortNames.values()].join(", ");
      const vals = graph.derived
        ? "The spec has no such val either"
        : "A val needs the option spec";
      const message = `observe returned "${name}"; the variables are ${known}. ${vals}`;
      return { kind: "misuse", message };
    }
    const problem = compare(name, expected, seen[name]);
    if (problem) return problem;
  }
  return undefined;
}
