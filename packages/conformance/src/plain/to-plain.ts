import { isMap, isSet } from "../itf/collections.js";
import { asVariant, isFields, isUnit, Tuple, type Value } from "../itf/value.js";

/** The form that drivers see. Always a fresh copy, so a driver may change what it is given. */
export function toPlain(value: Value): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(toPlain);
  if (value instanceof Tuple) return value.items.map(toPlain);
  if (isSet(value)) return new Set([...value].map(toPlain));
  if (isMap(value))
    return new Map(
      [...(value as ReadonlyMap<Value, Value>)].map(([k, v]) => [toPlain(k), toPlain(v)]),
    );
  if (!isFields(value)) return value;
  const variant = asVariant(value);
  if (variant !== undefined && isUnit(variant.value)) return variant.tag;
  const record: Record<string, unknown> = {};
  for (const [name, field] of Object.entries(value)) record[name] = toPlain(field);
  return record;
}
