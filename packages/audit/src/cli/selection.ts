import type { Filter } from "../policy/filter.js";
import { knownPermissions } from "../policy/permissions.js";
import { RISKS } from "../policy/risk.js";
import type { CustomApi } from "../types.js";
import { oneOf, type Call } from "./flags.js";

/** A misspelt name is refused: it would select nothing, and so pass. */
export function filterOf(call: Call, apis?: readonly CustomApi[]): Filter {
  const known = knownPermissions(apis);
  return {
    depsOnly: call.has("deps-only"),
    minRisk: call.choice("min-risk", RISKS) ?? "low",
    only: call.list("only").map((name) => oneOf("only", name, known)),
    skip: call.list("skip").map((name) => oneOf("skip", name, known)),
  };
}
