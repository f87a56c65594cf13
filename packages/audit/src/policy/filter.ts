import type { Finding, Report, Risk } from "../types.js";
import { owners, type Located } from "./owners.js";
import { covers, overlaps } from "./permissions.js";
import { reaches } from "./risk.js";

export interface Filter {
  readonly depsOnly: boolean;
  readonly minRisk: Risk;
  readonly only: readonly string[];
  readonly skip: readonly string[];
}

/** Never hides a denied finding. A skipped file may hold anything, so only its owner can hide it. */
export function filterReport(report: Report, filter: Filter): Report {
  const ownerOf = owners(report);
  const inScope = (item: Located): boolean => !filter.depsOnly || ownerOf(item)?.isProject !== true;
  const isWanted = ({ risk, permission }: Finding): boolean =>
    reaches(risk, filter.minRisk) &&
    (filter.only.length === 0 || filter.only.some((name) => overlaps(name, permission))) &&
    !filter.skip.some((name) => covers(name, permission));

  return {
    ...report,
    findings: report.findings.filter(
      (finding) => finding.denied !== undefined || (inScope(finding) && isWanted(finding)),
    ),
    skipped: report.skipped.filter(inScope),
  };
}
