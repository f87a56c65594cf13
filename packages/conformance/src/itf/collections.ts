// By tag, so that a collection from another realm counts, and so does a proxy around one.
const tagOf = (value: unknown): string => Object.prototype.toString.call(value);

export function isSet(value: unknown): value is ReadonlySet<unknown> {
  return tagOf(value) === "[object Set]";
}

export function isMap(value: unknown): value is ReadonlyMap<unknown, unknown> {
  return tagOf(value) === "[object Map]";
}
