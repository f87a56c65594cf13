import { CapError } from "@capward/core";
import { freeze } from "./token.js";

const { create, hasOwn, keys: ownKeys } = Object;

/**
 * A value for every member of `Key`, so that `get` cannot miss.
 *
 * @example
 * function greet(messages: ExhaustiveMap<Locale, Record<Locale, string>>): string {
 *   return messages.get("fr");
 * }
 */
export interface ExhaustiveMap<
  in out Key extends string,
  out Values extends Readonly<Record<Key, unknown>>,
> {
  readonly keys: readonly Key[];
  readonly get: <K extends Key>(key: K) => Values[K];
  /** Lifts a run-time value into `Key`. */
  readonly has: (key: unknown) => key is Key;
}

/**
 * A map with exactly one value for each of `keys`. A missing or extra one is an error when
 * compiling and when running.
 *
 * @example
 * const hello = exhaustiveMap(["en", "fr"], { en: "Hello", fr: "Bonjour" });
 */
export function exhaustiveMap<
  const Key extends string,
  Values extends Readonly<Record<NoInfer<Key>, unknown>>,
>(
  keys: readonly Key[],
  values: Values & Readonly<Record<Exclude<keyof Values, NoInfer<Key>>, never>>,
): ExhaustiveMap<Key, Values> {
  if (!Array.isArray(keys as unknown)) throw CapError.argument("keys", "an array of strings", keys);
  if (typeof values !== "object" || values === null)
    throw CapError.argument("values", "an object", values);

  const listed = freeze([...keys]);
  const table = create(null) as Values;
  const has = (key: unknown): key is Key => typeof key === "string" && hasOwn(table, key);
  for (const key of listed) {
    if (typeof key !== "string" || hasOwn(table, key))
      throw CapError.argument("Each key", "a string that is listed once", key);
    if (!hasOwn(values, key))
      throw new CapError("ERR_CAP_ARGUMENT", `values has no entry for "${key}". Add one.`);
    table[key] = values[key];
  }
  const unlisted = (name: string, key: unknown): CapError =>
    CapError.argument(name, `one of [${listed.join(", ")}]`, key);
  for (const key of ownKeys(values)) if (!has(key)) throw unlisted("Each key of values", key);

  return freeze<ExhaustiveMap<Key, Values>>({
    keys: listed,
    has,
    get(key) {
      if (!has(key)) throw unlisted("key", key);
      return table[key];
    },
  });
}
