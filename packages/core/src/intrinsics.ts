// Built-ins that decisions rest on, captured at load so that patching them later changes nothing.
/* oxlint-disable typescript/unbound-method */

const { apply } = Reflect;
const { startsWith: stringStartsWith } = String.prototype;
const { exec } = RegExp.prototype;

export const { create, defineProperty, freeze, getOwnPropertyDescriptor } = Object;

export function startsWith(text: string, prefix: string): boolean {
  return apply(stringStartsWith, text, [prefix]);
}

export function matches(pattern: RegExp, text: string): boolean {
  return apply(exec, pattern, [text]) !== null;
}

/** A table that inherits nothing from `Object.prototype`. */
export function table<T>(): Record<string, T | undefined> {
  return create(null) as Record<string, T | undefined>;
}
