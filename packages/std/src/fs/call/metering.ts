import type { Cap } from "@capward/core";
import { asksOnly } from "@capward/core/internal";
import { recipe } from "../../recipe.js";

const PATH_SCOPE = recipe("pathScope");

/** Whether asking the capability leaves no trace: it has no budget, log, deadline or custom scope. */
export function isUnmetered(cap: Cap): boolean {
  return asksOnly(cap, PATH_SCOPE);
}
