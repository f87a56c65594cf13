import { startUse, type Cap } from "@capward/core";
import { readAmbient, writeAmbient } from "./ambient.js";
import { canonical, checkName, checkValue } from "./names.js";
import { EMPTY_LISTING, entriesOf, readable, reading } from "./readable.js";

/**
 * A variable's value, or `undefined` if it is not set. One that may not be read is refused.
 *
 * @example
 * const port = Number(env.get(cap, "PORT") ?? 8080);
 */
export function get(cap: Cap<"env.read">, name: string): string | undefined {
  startUse(cap).authorize(reading(checkName("name", name)));
  return readAmbient(name);
}

/**
 * A copy of the variables that the capability may read.
 *
 * @example
 * const { APP_MODE, APP_URL } = env.list(cap);
 */
export function list(cap: Cap<"env.read">): Record<string, string> {
  const use = startUse(cap);
  use.require("env.read");
  const { names, accesses } = readable(use);
  const [first, ...rest] = accesses;
  if (first) use.authorize(first, ...rest);
  else if (use.allows(EMPTY_LISTING)) use.authorize(EMPTY_LISTING);
  return Object.fromEntries(entriesOf(names));
}

function write(cap: Cap<"env.write">, name: string, value: string | undefined): void {
  startUse(cap).authorize({ permission: "env.write", target: canonical(name), written: name });
  writeAmbient(name, value);
}

/**
 * Sets a variable for the whole process.
 *
 * @example
 * env.set(cap, "APP_MODE", "test");
 */
export function set(cap: Cap<"env.write">, name: string, value: string): void {
  write(cap, checkName("name", name), checkValue(name, value));
}

/**
 * Unsets a variable. It does not tell whether it was set, which would be reading.
 *
 * @example
 * env.delete(cap, "APP_TOKEN");
 */
function unset(cap: Cap<"env.write">, name: string): void {
  write(cap, checkName("name", name), undefined);
}
export { unset as delete };
