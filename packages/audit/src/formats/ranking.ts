import { rank, worstRisk } from "../policy/risk.js";
import { tierOf } from "../reach/order.js";
import type { Finding, Report, Risk } from "../types.js";

const FAMILIES = "fs net env process storage eval native install-script capward unresolved".split(
  " ",
);

const DISTANCES = { direct: 0, traced: 1, guessed: 2 };

export function familyOf(permission: string): string {
  return permission.split(".", 1)[0] ?? permission;
}

/** Not by locale: the output is the same on every machine. */
export function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** Each name once: the built-in families in a fixed order, then the user's own. */
export function inOrder(permissions: readonly string[]): string[] {
  const place = (permission: string): number => {
    const index = FAMILIES.indexOf(familyOf(permission));
    return index < 0 ? FAMILIES.length : index;
  };
  return [...new Set(permissions)].sort((a, b) => place(a) - place(b) || compareText(a, b));
}

/** The findings of all the copies of one package. */
export interface Row {
  readonly name: string;
  readonly isProject: boolean;
  readonly findings: readonly Finding[];
  readonly risk: Risk | undefined;
}

export function projectNames(report: Report): Set<string> {
  return new Set(report.packages.filter((info) => info.isProject).map((info) => info.name));
}

/**
 * The packages that have findings: the project's own, then the worst and most far-reaching. One
 * that calls an API itself stands before the many that only lead to it.
 */
export function rankPackages(report: Report): Row[] {
  const own = projectNames(report);
  const groups = new Map<string, Finding[]>();
  for (const finding of report.findings) {
    const group = groups.get(finding.package);
    if (group) group.push(finding);
    else groups.set(finding.package, [finding]);
  }
  return [...groups]
    .map(([name, findings]) => ({
      name,
      findings,
      isProject: own.has(name),
      risk: worstRisk(findings),
      direct: rank(worstRisk(findings.filter((finding) => finding.kind === "direct"))),
      breadth: new Set(findings.map((finding) => finding.permission)).size,
    }))
    .sort(
      (a, b) =>
        Number(b.isProject) - Number(a.isProject) ||
        b.direct - a.direct ||
        rank(b.risk) - rank(a.risk) ||
        b.breadth - a.breadth ||
        b.findings.length - a.findings.length ||
        compareText(a.name, b.name),
    );
}

/** Denied first, then what can run before what cannot, then by risk, then the project's own, then direct uses. */
export function rankFindings(report: Report): Finding[] {
  const own = projectNames(report);
  return report.findings
    .map((finding) => ({
      finding,
      tier: finding.denied === undefined ? tierOf(finding) : -1,
      level: rank(finding.risk),
      distance: DISTANCES[finding.kind],
      isOwn: Number(own.has(finding.package)),
    }))
    .sort(
      (a, b) =>
        a.tier - b.tier || b.level - a.level || b.isOwn - a.isOwn || a.distance - b.distance,
    )
    .map(({ finding }) => finding);
}
