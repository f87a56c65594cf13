// Captured at load, so that patching them later changes no decision.
/* oxlint-disable typescript/unbound-method */
const { endsWith: stringEndsWith, startsWith: stringStartsWith } = String.prototype;

export const { apply } = Reflect;
export const { freeze, hasOwn } = Object;

export function startsWith(text: string, prefix: string): boolean {
  return apply(stringStartsWith, text, [prefix]);
}

export function endsWith(text: string, suffix: string): boolean {
  return apply(stringEndsWith, text, [suffix]);
}
