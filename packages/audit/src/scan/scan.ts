import { compareText } from "../formats/ranking.js";
import { findingsOf } from "../link/findings.js";
import { link } from "../link/link.js";
import { uncheckedIn } from "../link/unchecked.js";
import { openProject } from "../project/project.js";
import { markReach } from "../reach/mark.js";
import type { AuditOptions, Report } from "../types.js";
import { Pool } from "./pool.js";

export async function scanProject(directory: string, options: AuditOptions = {}): Promise<Report> {
  const { apis = [] } = options;
  const pool = new Pool(apis.map(({ permission }) => permission));
  try {
    const project = openProject(directory, options, (path) => void pool.analyse(path));
    const { modules, graph } = await link(project, pool, options);
    void pool.close();

    const findings = [...project.findings, ...findingsOf(graph)];
    const skipped = modules.flatMap(({ source, reason }) =>
      reason !== undefined && source.isReported
        ? [{ package: source.owner.name, file: source.file, reason }]
        : [],
    );
    const unchecked = uncheckedIn(modules);
    const report: Report = {
      version: 1,
      findings: findings.sort(
        (a, b) =>
          compareText(a.file, b.file) ||
          a.line - b.line ||
          a.column - b.column ||
          compareText(a.permission, b.permission),
      ),
      skipped: [...project.skipped, ...skipped].sort((a, b) => compareText(a.file, b.file)),
      ...(unchecked.length > 0 && { unchecked }),
      packages: project.packages,
      files: modules.filter(({ summary, isStandIn }) => summary && !isStandIn).length,
    };
    return markReach(project.root, report, modules);
  } finally {
    await pool.close();
  }
}
