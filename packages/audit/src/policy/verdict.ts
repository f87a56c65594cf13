import { counted } from "../formats/wording.js";
import type { Report, Risk } from "../types.js";
import { reaches, SKIPPED_RISK } from "./risk.js";

/** Why the report fails. With no threshold, only denied findings do. */
export function failures(report: Report, threshold?: Risk): string[] {
  const denied = report.findings.filter((finding) => finding.denied !== undefined).length;
  const reasons = denied > 0 ? [`${counted(denied, "denied finding")}.`] : [];
  if (threshold === undefined) return reasons;

  const past = report.findings.filter(
    (finding) => finding.denied === undefined && reaches(finding.risk, threshold),
  ).length;
  if (past > 0) reasons.push(`${counted(past, "finding")} of ${threshold} risk or higher.`);
  if (report.skipped.length > 0 && reaches(SKIPPED_RISK, threshold)) {
    reasons.push(`${counted(report.skipped.length, "skipped file")}, counted as high risk.`);
  }
  return reasons;
}
