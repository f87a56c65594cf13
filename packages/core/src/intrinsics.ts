// Built-ins that decisions rest on, captured at load so that patching them later changes nothing.
/* oxlint-disable typescript/unbound-method */

const { apply } = Reflect;
const { startsWith: stringStartsWith } = String.prototype;
const { exec } = RegExp.prototype;
const Weak = WeakMap;
const { get: weakGet, set: weakSet } = Weak.prototype;
const { getPrototypeOf, prototype: shared } = Object;

export const { create, defineProperty, freeze, getOwnPropertyDescriptor } = Object;

export function startsWith(text: string, prefix: string): boolean {
  return apply(stringStartsWith, text, [prefix]);
}

export function matches(pattern: RegExp, text: string): boolean {
  return apply(exec, pattern, [text]) !== null;
}

/** Reads a field that may be missing, without falling back on `Object.prototype`. */
export function field<T extends object, K extends keyof T>(object: T, key: K): T[K] | undefined {
  if (!(key in shared)) return object[key];
  for (let owner: unknown = object; owner && owner !== shared; owner = getPrototypeOf(owner))
    if (getOwnPropertyDescriptor(owner, key)) return object[key];
  return undefined;
}

/** A table that inherits nothing from `Object.prototype`. */
export function table<T>(): Record<string, T | undefined> {
  return create(null) as Record<string, T | undefined>;
}

/** A `WeakMap` whose keys no replaced method is shown. */
export function weakTable<T>(): {
  get(key: object): T | undefined;
  set(key: object, value: T): void;
} {
  const entries = new Weak<object, T>();
  return {
    get: (key) => apply(weakGet, entries, [key]) as T | undefined,
    set: (key, value) => void apply(weakSet, entries, [key, value]),
  };
}
