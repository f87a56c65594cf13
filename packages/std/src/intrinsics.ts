// Captured at load, so that patching them later changes no decision.
/* oxlint-disable typescript/unbound-method */
const {
  endsWith: stringEndsWith,
  includes: stringIncludes,
  startsWith: stringStartsWith,
} = String.prototype;
const { isWellFormed: stringIsWellFormed, toWellFormed: stringToWellFormed } = String.prototype;

export const { apply } = Reflect;
export const { freeze, hasOwn, keys } = Object;

export function startsWith(text: string, prefix: string): boolean {
  return apply(stringStartsWith, text, [prefix]);
}

export function isWellFormed(text: string): boolean {
  return apply(stringIsWellFormed, text, []);
}

export function toWellFormed(text: string): string {
  return apply(stringToWellFormed, text, []);
}

export function includes(text: string, part: string): boolean {
  return apply(stringIncludes, text, [part]);
}

export function endsWith(text: string, suffix: string): boolean {
  return apply(stringEndsWith, text, [suffix]);
}
