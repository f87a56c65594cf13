// Under Jest, in a `node:vm` context and with jsdom, Node's own values and the caller's come from
// other classes than the globals that this code sees, so `instanceof` says no to them.
import { types } from "node:util";

// oxlint-disable-next-line typescript/unbound-method
const { toString } = Object.prototype;
const { apply } = Reflect;

export const hasTag = (value: unknown, tag: string): boolean =>
  typeof value === "object" && apply(toString, value, []) === tag;

export const { isDate, isUint8Array } = types;

/** Not just anything with a `then`, which a caller's options could have. */
export function isPromise(value: unknown): value is Promise<unknown> {
  // oxlint-disable-next-line unicorn/no-instanceof-builtins -- zone.js replaces the global class
  return types.isPromise(value) || value instanceof Promise;
}

/** To tell a `TypeError` from the rest, compare `name`. */
export function isError(value: unknown): value is Error {
  return (
    // oxlint-disable-next-line unicorn/no-instanceof-builtins -- some libraries' errors only inherit
    value instanceof Error ||
    hasTag(value, "[object Error]") ||
    hasTag(value, "[object DOMException]")
  );
}

/** Anything can carry the tag, so read what is needed from the URL once. */
export function isUrl(value: unknown): value is URL {
  return hasTag(value, "[object URL]");
}

export function isAbortSignal(value: unknown): value is AbortSignal {
  return hasTag(value, "[object AbortSignal]");
}
