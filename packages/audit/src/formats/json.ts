import { publishFinding } from "../finding/publish.js";
import type { Report } from "../types.js";
import { plainJson } from "./plain.js";

/** Fields are named one by one, so that nothing internal slips into the published format. */
export function renderJson(report: Report): string {
  return plainJson({
    version: 1,
    findings: report.findings.map(publishFinding).map((finding) => ({
      package: finding.package,
      file: finding.file,
      line: finding.line,
      column: finding.column,
      endLine: finding.endLine,
      endColumn: finding.endColumn,
      api: finding.api,
      permission: finding.permission,
      risk: finding.risk,
      function: finding.function,
      via: finding.via,
      indirect: finding.indirect,
      command: finding.command,
      possible: finding.possible,
      denied: finding.denied,
      reach: finding.reach,
    })),
    skipped: report.skipped.map(({ package: name, file, reason, reach }) => ({
      package: name,
      file,
      reason,
      reach,
    })),
    unchecked: report.unchecked?.map(({ package: name, file, line }) => ({
      package: name,
      file,
      line,
    })),
    packages: report.packages.map(({ name, version, directory, isProject, dependencies }) => ({
      name,
      version,
      directory,
      isProject,
      dependencies,
    })),
    files: report.files,
  });
}
