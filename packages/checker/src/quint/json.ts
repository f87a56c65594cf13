import { SpecError } from "../spec-error.js";

/** Quint writes a bigint as bare digits, which JSON.parse would round. */
export function parseQuintJson(json: string): unknown {
  return JSON.parse(json.replace(/([{,]"value":)(-?\d{16,})(?=[,}])/g, '$1"$2"'));
}

/** Turns the ids and integers in parsed JSON back into bigints, in place. Gives the largest id. */
export function reviveIntegers(node: unknown): bigint {
  let largest = 0n;
  if (typeof node !== "object" || node === null) return largest;
  const fields = node as Record<string, unknown>;
  for (const [key, value] of Object.entries(fields)) {
    let id = 0n;
    if (key === "id") fields[key] = id = exact(value);
    else if (key === "value" && fields["kind"] === "int") fields[key] = exact(value);
    else id = reviveIntegers(value);
    if (id > largest) largest = id;
  }
  return largest;
}

function exact(value: unknown): bigint {
  if (typeof value === "string" || Number.isSafeInteger(value)) return BigInt(String(value));
  throw new SpecError(`${JSON.stringify(value)} is not an exact integer`);
}
