import type * as Published from "../published.js";
import type { Finding, Report } from "../types.js";
import { apiOf } from "./subject.js";

/** Such as `["handler", "axios", "http.request"]`. */
export function viaOf(finding: Finding): string[] | undefined {
  const { kind, trail } = finding;
  if (kind === "direct" && trail.length === 0) return undefined;
  const hops = trail.map((hop) => (hop.kind === "gap" ? "…" : hop.name));
  return [...hops, ...(kind === "guessed" ? ["(possibly)"] : []), apiOf(finding)];
}

/** The order of the fields shows in what `why` prints. */
export function publishFinding(finding: Finding): Published.Finding {
  const { kind, endLine, endColumn, command, through, calls, denied, reach } = finding;
  const via = viaOf(finding);
  return {
    package: finding.package,
    file: finding.file,
    line: finding.line,
    column: finding.column,
    ...(endLine !== undefined && { endLine, endColumn }),
    ...(command !== undefined && { command }),
    api: apiOf(finding),
    permission: finding.permission,
    risk: finding.risk,
    ...(finding.function !== undefined && { function: finding.function }),
    ...(via && { via }),
    ...(kind !== "direct" && { indirect: true }),
    ...(kind === "guessed" && { possible: true }),
    ...(through !== undefined && { through }),
    ...(calls && { calls }),
    ...(denied !== undefined && { denied }),
    ...(reach && { reach }),
  };
}

export function publish(report: Report): Published.Report {
  return { ...report, findings: report.findings.map(publishFinding) };
}
