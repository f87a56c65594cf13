import type { Config } from "../config/schema.js";
import { suggest } from "../config/suggest.js";
import type { Finding, Report, Skipped } from "../types.js";
import { matcher } from "./allow.js";
import { overlaps } from "./permissions.js";

/** A report with the config's rules applied. */
export interface Judged {
  readonly report: Report;
  /** How many findings and skipped files the allow rules took out. */
  readonly allowed: number;
  /** Indexes of the allow rules that matched nothing. */
  readonly unused: readonly number[];
}

export function applyPolicy(report: Report, config: Config): Judged {
  const rules = (config.allow ?? []).map(matcher);
  const unused = new Set(rules.keys());
  const isAllowed = (item: Finding | Skipped): boolean => {
    let isHit = false;
    for (let i = 0; i < rules.length; i++) {
      if (!rules[i]?.(item)) continue;
      unused.delete(i);
      isHit = true;
    }
    return isHit;
  };

  // An allow rule is an exception to the config's own rules, not to a comment in the source.
  const findings = report.findings
    .filter((finding) => finding.denied !== undefined || !isAllowed(finding))
    .map((finding) => mark(finding, config));
  const skipped = report.skipped.filter((file) => !isAllowed(file));
  const allowed = report.findings.length - findings.length + report.skipped.length - skipped.length;
  return { report: { ...report, findings, skipped }, allowed, unused: [...unused] };
}

function mark(finding: Finding, config: Config): Finding {
  const category = config.deny?.find((name) => overlaps(name, finding.permission));
  const denied =
    finding.denied ??
    (isPure(finding, config) ? `pure ${finding.package}` : category && `deny ${category}`);
  return denied === undefined ? finding : { ...finding, risk: "critical", denied };
}

export function isPure(item: { readonly package: string }, config: Config): boolean {
  return config.pure?.includes(item.package) ?? false;
}

/** Why the claims of purity cannot be checked. The report must list every package there is. */
export function unprovenPurity(report: Report, config: Config): string[] {
  const names = report.packages.map(({ name }) => name);
  return [
    ...(config.pure ?? [])
      .filter((name) => !names.includes(name))
      .map(
        (name) => `"${name}" is declared pure, but no such package is here.${suggest(name, names)}`,
      ),
    ...report.skipped
      .filter((file) => isPure(file, config))
      .map(
        (file) =>
          `"${file.package}" is declared pure, but ${file.file} was skipped: ${file.reason}`,
      ),
  ];
}
