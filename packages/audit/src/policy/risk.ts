import type { Finding, Risk } from "../types.js";

/** From least to most harm. */
export const RISKS = ["low", "medium", "high", "critical"] as const satisfies readonly Risk[];

/** Nothing is known about a skipped file, so it cannot count as harmless. */
export const SKIPPED_RISK: Risk = "high";

export function rank(risk: Risk | undefined): number {
  return risk === undefined ? -1 : RISKS.indexOf(risk);
}

export function worstRisk(findings: readonly Finding[]): Risk | undefined {
  return RISKS.findLast((risk) => findings.some((finding) => finding.risk === risk));
}

export function reaches(risk: Risk, threshold: Risk): boolean {
  return rank(risk) >= rank(threshold);
}
