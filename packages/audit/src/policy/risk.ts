import type { Risk } from "../types.js";

export const RISKS = ["low", "medium", "high", "critical"] as const satisfies readonly Risk[];

/** Nothing is known about a skipped file, so it cannot count as harmless. */
export const SKIPPED_RISK: Risk = "high";

export function reaches(risk: Risk, threshold: Risk): boolean {
  return RISKS.indexOf(risk) >= RISKS.indexOf(threshold);
}
