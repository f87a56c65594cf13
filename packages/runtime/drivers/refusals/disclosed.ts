// Which families a refusal tells of, when the capability has parts for several.
import { inspect } from "node:util";
import { combine, defineScope, restrict, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { refuseUse } from "./uses.js";

/** A part whose permission, scope, restriction and ending all bear the family's name. */
function part(family: "net" | "env" | "process"): { cap: Cap; end: () => void } {
  const scope = defineScope(family, () => true, { name: `${family} scope` });
  const { cap, end } = restrict(testRoot().grant(family).within(scope), { name: `${family} rule` });
  const reason = `${family} is over`;
  return { cap, end: () => end({ code: "ERR_CAP_REVOKED", reason, cause: new Error(reason) }) };
}

function amid(cap: Cap): Cap {
  const ended = part("env");
  ended.end();
  return combine(part("net").cap, ended.cap, cap, part("process").cap);
}

export function disclosed(why?: string, way?: string): string[] {
  try {
    refuseUse(why, way, amid);
    return [];
  } catch (error) {
    const laidOpen = inspect(error, { showHidden: true, getters: true, depth: null });
    // Stack frames name Node's own modules, such as `process`.
    const text = laidOpen.replace(/^\s+(at |\.\.\. ).*$/gm, "");
    return ["fs", "net", "env", "process"].filter((name) => RegExp(`\\b${name}\\b`).test(text));
  }
}
