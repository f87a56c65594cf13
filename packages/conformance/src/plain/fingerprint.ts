import { isMap, isSet } from "../itf/collections.js";
import { isRecord, Unserializable, type Value } from "../itf/value.js";
import { toPlain } from "./to-plain.js";

/** Two plain values are structurally equal exactly when their fingerprints are. */
export function fingerprint(plain: unknown): string {
  if (typeof plain === "string") return `${plain.length}"${plain}`;
  if (typeof plain === "boolean" || typeof plain === "bigint") return String(plain);
  // A number past 2^53 has lost digits, so it equals no integer of the spec.
  if (typeof plain === "number" && Number.isSafeInteger(plain)) return String(plain);
  if (Array.isArray(plain)) return `[${Array.from(plain, fingerprint).join()}]`;
  if (isSet(plain)) {
    const members = [...plain].map(fingerprint).sort();
    return `S(${members.filter((member, i) => member !== members[i - 1]).join()})`;
  }
  if (isMap(plain)) return `M(${[...plain].map(fingerprint).sort().join()})`;
  if (plain instanceof Unserializable) return `U(${fingerprint(plain.text)})`;
  if (!isRecord(plain)) return "?";
  let fields = "";
  for (const name of Object.keys(plain).sort()) {
    fields += `${fingerprint(name)}:${fingerprint(plain[name])},`;
  }
  return `{${fields}}`;
}

const known = new WeakMap<object, string>();

/** The fingerprint of a spec value's plain form, computed once. */
export function specFingerprint(value: Value): string {
  if (typeof value !== "object") return fingerprint(value);
  let result = known.get(value);
  if (result === undefined) known.set(value, (result = fingerprint(toPlain(value))));
  return result;
}
