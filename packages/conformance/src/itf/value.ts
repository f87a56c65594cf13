/**
 * A tuple, which ITF keeps apart from a list.
 * @example new Tuple([1n, "a"]) // { "#tup": [{ "#bigint": "1" }, "a"] }
 */
export class Tuple {
  constructor(readonly items: readonly Value[]) {}
}

/**
 * A value that the checker could only name, such as an infinite set.
 * @example new Unserializable("Int") // { "#unserializable": "Int" }
 */
export class Unserializable {
  constructor(readonly text: string) {}
}

/** A record, or the variables of a state. */
export interface Fields {
  readonly [name: string]: Value;
}

/** A decoded ITF expression. A variant is the record `{ tag, value }`, as it is in the format. */
export type Value =
  | boolean
  | string
  | bigint
  | readonly Value[]
  | ReadonlySet<Value>
  | ReadonlyMap<Value, Value>
  | Tuple
  | Unserializable
  | Fields;

export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Not compared with Object.prototype: some test runners make objects in another realm.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isFields(value: Value | undefined): value is Fields {
  return isRecord(value);
}

export function asVariant(value: Value | undefined): { tag: string; value: Value } | undefined {
  if (!isFields(value) || typeof value.tag !== "string" || value.value === undefined) return;
  return Object.keys(value).length === 2 ? { tag: value.tag, value: value.value } : undefined;
}

/** Quint writes "no payload" as `()`, and Apalache as `{ tag: "UNIT" }` or an empty record. */
export function isUnit(value: Value): boolean {
  if (value instanceof Tuple) return value.items.length === 0;
  if (!isFields(value)) return false;
  const size = Object.keys(value).length;
  return size === 0 || (size === 1 && value.tag === "UNIT");
}
