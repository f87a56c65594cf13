import { CapError } from "@capward/core";
import { refuseMisnamed } from "@capward/core/internal";

const LOOKS_LIKE = {
  start: /^(start|base|offset|from|min)$/,
  size: /^(size|(byte)?length|end|limit|max(size)?)$/,
  backend: /^backends?$/,
  from: /^(from|start|after|min)$/,
  align: /^align(ment|ed)?$/,
};

/** Unknown keys are let through, except one that seems to stand for a missing one of `limits`. */
export function checkOptions(options: unknown, ...limits: (keyof typeof LOOKS_LIKE)[]): void {
  if (typeof options !== "object" || options === null)
    throw CapError.argument("options", "an object", options);
  for (const limit of limits)
    if (!(limit in options))
      refuseMisnamed("The options object", options, limit, LOOKS_LIKE[limit]);
}
