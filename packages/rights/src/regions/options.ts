import { CapError } from "@capward/core";

const LOOKS_LIKE = {
  start: /^(start|base|offset|from|min)$/i,
  size: /^(size|(byte_?)?length|end|limit|max(_?size)?)$/i,
  backend: /^back_?ends?$/i,
  from: /^(from|start|after|min)$/i,
  align: /^align(ment|ed)?$/i,
};

/** Unknown keys are let through, except one that seems to stand for a missing one of `limits`. */
export function checkOptions(options: unknown, ...limits: (keyof typeof LOOKS_LIKE)[]): void {
  if (typeof options !== "object" || options === null)
    throw CapError.argument("options", "an object", options);
  for (const limit of limits) {
    if (limit in options) continue;
    const key = Object.keys(options).find((given) => LOOKS_LIKE[limit].test(given));
    if (key === undefined) continue;
    const message = `The option "${key}" would be ignored. Did you mean "${limit}"?`;
    throw new CapError("ERR_CAP_ARGUMENT", message);
  }
}
