import { defineScope, startUse } from "@capward/core";
import { testRoot } from "@capward/core/testing";

export const files = (): any => testRoot().grant("fs");
export const only = (target, cap = files()) => cap.within(defineScope("fs", (t) => t === target));
export const access = (target?): any => ({ permission: "fs", target });

/** A use that is under way, as an open resource's is. */
export function opened(cap, target?) {
  const use = startUse(cap);
  use.authorize(access(target));
  return use;
}

export function errorOf(action) {
  try {
    action();
    return undefined;
  } catch (error) {
    return error;
  }
}
