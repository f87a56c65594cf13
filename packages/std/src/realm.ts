// Under Jest, in a `node:vm` context and with jsdom, Node's own values and the caller's come from
// other classes than the globals that this code sees, so `instanceof` says no to them.
import { types } from "node:util";

// oxlint-disable-next-line typescript/unbound-method
const { toString } = Object.prototype;
const { apply } = Reflect;

export const hasTag = (value: unknown, tag: string): boolean =>
  typeof value === "object" && apply(toString, value, []) === tag;

export const { isDate, isPromise, isUint8Array } = types;

/** To tell a `TypeError` from the rest, compare `name`. */
export function isError(value: unknown): value is Error {
  // `instanceof` is for errors that only inherit from `Error`, as some libraries make them.
  return (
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
