import { inspect, types } from "node:util";
import { isMap, isSet } from "../itf/collections.js";
import { isRecord } from "../itf/value.js";
import { fingerprint } from "../plain/fingerprint.js";

const WIDE = 100;

export function show(plain: unknown, limit = 400): string {
  const text = types.isNativeError(plain)
    ? `${plain.name}: ${plain.message}`
    : inspect(plain, { depth: 12, breakLength: Infinity, compact: true });
  return text.length > limit ? `${text.slice(0, limit)}...` : text;
}

function entriesOf(plain: unknown): Map<string, [string, unknown]> | undefined {
  if (isSet(plain)) return new Map([...plain].map((x) => [fingerprint(x), ["", x]]));
  if (isMap(plain) || Array.isArray(plain)) {
    return new Map([...plain.entries()].map(([k, v]) => [fingerprint(k), [`[${show(k)}]`, v]]));
  }
  if (!isRecord(plain)) return undefined;
  return new Map(Object.entries(plain).map(([k, v]) => [k, [`.${k}`, v]]));
}

const kindOf = (plain: unknown): string => Object.prototype.toString.call(plain);

function* differences(expected: unknown, actual: unknown, at: string): Generator<string> {
  if (fingerprint(expected) === fingerprint(actual)) return;
  const wanted = entriesOf(expected);
  const seen = entriesOf(actual);
  if (!wanted || !seen || kindOf(expected) !== kindOf(actual)) {
    yield `${at}: expected ${show(expected, WIDE)}, actual ${show(actual, WIDE)}`;
    return;
  }
  for (const [key, [name, value]] of wanted) {
    const other = seen.get(key);
    if (other) yield* differences(value, other[1], at + name);
    else yield `${at}${name}: missing ${show(value, WIDE)}`;
  }
  for (const [key, [name, value]] of seen) {
    if (!wanted.has(key)) yield `${at}${name}: unexpected ${show(value, WIDE)}`;
  }
}

/** Where two values differ, if they are too large to compare by eye. */
export function showDifference(expected: unknown, actual: unknown, name: string): string[] {
  if (show(expected).length <= WIDE && show(actual).length <= WIDE) return [];
  const lines = [...differences(expected, actual, name)];
  return lines.length > 12 ? [...lines.slice(0, 10), `and ${lines.length - 10} more`] : lines;
}
