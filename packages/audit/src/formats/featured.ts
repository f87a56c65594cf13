// Chooses what the first screen shows.
import { apiOf } from "../finding/subject.js";
import { callerOf } from "../finding/trail.js";
import { rank, reaches, SKIPPED_RISK } from "../policy/risk.js";
import { canRun, tierOf } from "../reach/order.js";
import type { Finding, Risk, Skipped } from "../types.js";
import { projectNames, rankFindings } from "./ranking.js";
import type { View } from "./view.js";

const ROWS_PER_API = 2;
const ASIDE = 6;

/** Findings that end in the same use of an API, and the one that stands for them. */
export interface Group {
  first: Finding;
  size: number;
  /** It is shown even if the screen is full. */
  readonly isRequired?: boolean;
  /** It is only counted, even if there is room. */
  readonly isAside?: boolean;
}

function fails({ risk, denied }: Finding, threshold: Risk | undefined): boolean {
  return denied !== undefined || (threshold !== undefined && reaches(risk, threshold));
}

export function isFeatured(finding: Finding, threshold: Risk | undefined): boolean {
  return canRun(finding) || fails(finding, threshold);
}

export function featuredSkipped({ report, threshold }: View): readonly Skipped[] {
  const areFailing = threshold !== undefined && reaches(SKIPPED_RISK, threshold);
  return areFailing ? report.skipped : report.skipped.filter(canRun);
}

/** The project's call shows best where it reaches an API, then its import, then a guess or a dependency's line. */
function closeness(finding: Finding): number {
  const { calls } = finding;
  return calls === undefined || finding.kind === "guessed" ? 0 : Math.min(calls.length, 1) + 1;
}

function grouped(findings: readonly Finding[]): Group[] {
  const groups = new Map<unknown, Group>();
  for (const finding of findings) {
    const { permission, risk, denied } = finding;
    const parts = [apiOf(finding), permission, risk, tierOf(finding), callerOf(finding)];
    const key = denied === undefined ? JSON.stringify(parts) : finding;
    const group = groups.get(key) ?? { first: finding, size: 0 };
    groups.set(key, group);
    group.size++;
    if (closeness(finding) > closeness(group.first)) group.first = finding;
  }
  return [...groups.values()];
}

function counter(): (key: string) => number {
  const counts = new Map<string, number>();
  return (key) => {
    const count = counts.get(key) ?? 0;
    counts.set(key, count + 1);
    return count;
  };
}

/**
 * What is denied, then what fails the run, then the rest of what can run. If there is none of
 * these, it is everything. Packages take turns and an API has few rows, so none fills the screen.
 */
export function featuredGroups({ report, threshold }: View): Group[] {
  const ranked = rankFindings(report);
  const featured = ranked.filter((finding) => isFeatured(finding, threshold));
  const [ofApi, ofPackage, ofTier] = [counter(), counter(), counter()];
  const own = projectNames(report);
  const isFollowed = featured.some(({ through }) => through !== undefined);
  // In a file that is loaded, but no line of the project was seen to lead there.
  const isAside = (finding: Finding): boolean =>
    isFollowed &&
    finding.reach === "entry" &&
    finding.risk !== "critical" &&
    !own.has(finding.package);
  const bandOf = (finding: Finding): number => {
    if (finding.denied !== undefined) return 0;
    if (isAside(finding) && !fails(finding, threshold)) return ASIDE;
    const isWeak =
      finding.kind === "guessed" || ofApi(`${tierOf(finding)} ${apiOf(finding)}`) >= ROWS_PER_API;
    if (!fails(finding, threshold)) return isWeak ? 5 : 4;
    // Each reach that fails the run gets a row, however much else does.
    if (ofTier(String(tierOf(finding))) === 0) return 1;
    return isWeak ? 3 : 2;
  };
  return grouped(featured.length > 0 ? featured : ranked)
    .map((group) => {
      const { first } = group;
      const [band, tier, level] = [bandOf(first), tierOf(first), rank(first.risk)];
      const turn = ofPackage(`${band} ${tier} ${level} ${callerOf(first)}`);
      return { group, band, tier, level, turn };
    })
    .sort((a, b) => a.band - b.band || a.tier - b.tier || b.level - a.level || a.turn - b.turn)
    .map(({ group, band }) => ({ ...group, isRequired: band <= 1, isAside: band === ASIDE }));
}
