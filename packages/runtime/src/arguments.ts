import { CapError } from "@capward/core";

export function checkOptions<T>(options: T): T {
  if (typeof options === "object" && options !== null) return options;
  throw CapError.argument("options", "an object", options);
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
