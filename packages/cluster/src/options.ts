import { CapError } from "@capward/core";
import { warn } from "@capward/std/internal";

/** A token in the wrong place must not end up in a message. */
export function argument(name: string, wanted: string, got: unknown): CapError {
  if (typeof got !== "string") return CapError.argument(name, wanted, got);
  return new CapError("ERR_CAP_ARGUMENT", `${name} must be ${wanted}; got a string.`);
}

/** Reads each option once. Any other key is refused: `maxUses` or `ttl` was meant to restrict. */
export function optionsOf<const Key extends string>(
  caller: string,
  given: unknown,
  ...keys: Key[]
): { readonly [Each in Key]?: unknown } {
  if (given === undefined) return {};
  if (typeof given !== "object" || given === null || Symbol.iterator in given)
    throw argument(`The options of ${caller}`, "a plain object", given);
  const unknown = Object.keys(given).find((key) => !keys.includes(key as Key));
  if (unknown !== undefined) {
    const message = `${caller} has no option "${unknown.slice(0, 20)}". Its options are ${keys.join(", ")}.`;
    throw new CapError("ERR_CAP_ARGUMENT", message);
  }
  const entries = keys.map((key) => [key, (given as Record<Key, unknown>)[key]]);
  return Object.fromEntries(entries) as Record<Key, unknown>;
}

/** A limit that is there but `undefined` is likely to be a setting that is missing. */
export function warnIfUndefined(
  caller: string,
  options: object | undefined,
  values: Readonly<Record<string, unknown>>,
  effects: Readonly<Record<string, string>>,
): void {
  const warnings = Object.entries(effects)
    .filter(([key]) => options && key in options && values[key] === undefined)
    .map(
      ([key, effect]) =>
        `The option "${key}" of ${caller} is undefined, so ${effect}. If that is meant, leave it out.`,
    );
  warn(warnings, "CAPWARD_UNDEFINED_LIMIT");
}

export function wholeNumber(name: string, value: unknown, least: number, most: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most)
    return value;
  throw argument(name, `a whole number from ${least} to ${most}`, value);
}
