import { CapError } from "@capward/core";

const { getPrototypeOf, hasOwn, prototype: shared } = Object;

/** Reads one option. What every object inherits from `Object.prototype` is not an option. */
export function option<T, K extends keyof T>(options: T, key: K): T[K] {
  if (typeof options !== "object" || options === null)
    throw CapError.argument("options", "an object", options);
  if (!(key in shared)) return options[key];
  for (let owner: unknown = options; owner && owner !== shared; owner = getPrototypeOf(owner))
    if (hasOwn(owner, key)) return options[key];
  return undefined as T[K];
}

/** Like {@link option}, with a value for when it is left out. */
export function optionOr<T, K extends keyof T, D>(
  options: T,
  key: K,
  otherwise: D,
): Exclude<T[K], undefined> | D {
  const value = option(options, key);
  return value === undefined ? otherwise : (value as Exclude<T[K], undefined>);
}

export function checkCount(
  name: string,
  value: unknown,
  min: number,
  max = Number.MAX_SAFE_INTEGER,
): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max)
    return value as number;
  const range = max === Number.MAX_SAFE_INTEGER ? `${min} or more` : `from ${min} to ${max}`;
  throw CapError.argument(name, `a whole number, ${range}`, value);
}

export function checkFunction<T>(name: string, value: T): T {
  if (typeof value === "function") return value;
  throw CapError.argument(name, "a function", value);
}
