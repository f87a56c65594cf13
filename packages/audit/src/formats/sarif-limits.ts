// GitHub's code scanning rejects a whole log that is over one of its limits.
import { gzipSync } from "node:zlib";
import { rank } from "../policy/risk.js";
import type { Finding, Report } from "../types.js";

/** Also the limit on rules, of which there are never more than results. */
const MAX_RESULTS = 25_000;
const MAX_SHOWN = 5_000;
const MAX_GZIPPED_BYTES = 10_000_000;
const REMOTENESS = { entry: 0, install: 0, test: 1, tooling: 2, unloaded: 3 };

function byImportance(a: Finding, b: Finding): number {
  return (
    Number(b.denied !== undefined) - Number(a.denied !== undefined) ||
    REMOTENESS[a.reach ?? "entry"] - REMOTENESS[b.reach ?? "entry"] ||
    rank(b.risk) - rank(a.risk)
  );
}

function warningsFor({ findings, skipped }: Report, most: number): string[] {
  const cut = (count: number, what: string): string[] =>
    count > most
      ? [
          `${count - most} of ${count} ${what} are left out to fit GitHub's limits on SARIF. --format json has all.`,
        ]
      : [];
  const isCrowded = Math.min(findings.length, most) > MAX_SHOWN;
  return [
    ...cut(findings.length, "findings, the least important,"),
    ...cut(skipped.length, "skipped files"),
    ...(isCrowded
      ? [
          `GitHub shows only the ${MAX_SHOWN} most severe results. Choose with --min-risk or --only.`,
        ]
      : []),
  ];
}

/** Writes the log with as much of the report as fits. The warnings say what did not. */
export function withinLimits(
  report: Report,
  write: (kept: Report, warnings: readonly string[]) => string,
): { log: string; warnings: readonly string[] } {
  const ranked = report.findings.toSorted(byImportance);
  for (let most = MAX_RESULTS; ;) {
    const kept = new Set(ranked.slice(0, most));
    const findings = report.findings.filter((finding) => kept.has(finding));
    const skipped = report.skipped.slice(0, most);
    const warnings = warningsFor(report, most);
    const log = write({ ...report, findings, skipped }, warnings);
    const bytes = Buffer.byteLength(log) < MAX_GZIPPED_BYTES / 2 ? 0 : gzipSync(log).length;
    if (bytes <= MAX_GZIPPED_BYTES) return { log, warnings };
    const share = (0.95 * MAX_GZIPPED_BYTES) / bytes;
    most = Math.floor(Math.max(findings.length, skipped.length) * share);
  }
}
