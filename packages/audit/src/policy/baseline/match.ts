import type { Report } from "../../types.js";
import { SKIPPED } from "../permissions.js";
import type { Claim } from "./claims.js";
import { keyOf, type Entry, type Field } from "./entry.js";
import { groupBy } from "./group-by.js";

const ABILITY: readonly Field[] = ["package", "api", "through", "permission", "command", "denied"];

/** What a use may still share with its entry. The closest pairs form first, leaving the new ones. */
const CLUES: readonly (readonly Field[])[] = [
  ["file", "function", "hash"],
  ["function", "hash"],
  ["file", "hash"],
  ["hash"],
  ["file", "function"],
  ["function"],
  ["file"],
  [],
];

/** Whether the file of a skipped entry is no longer there, so that this one may be it, renamed. */
export type IsGone = (entry: Entry, claim: Claim) => boolean;

interface Slot {
  readonly entry: Entry;
  left: number;
}

/** An entry for a test or an unloaded file does not cover code that runs. */
function covers(entry: Entry, claim: Claim): boolean {
  return entry.reach === undefined || entry.reach === claim.entry.reach;
}

/** The claims that the entries do not account for, and the entries that nothing claimed. */
export function match(
  claims: readonly Claim[],
  entries: readonly Entry[],
  isGone: IsGone = () => true,
): { fresh: Claim[]; unused: Entry[] } {
  const slots = entries.map((entry): Slot => ({ entry, left: entry.count ?? 1 }));
  const abilities = groupBy(slots, ({ entry }) => keyOf(entry, ABILITY));
  const holders = (claim: Claim): Slot[] => abilities.get(keyOf(claim.entry, ABILITY)) ?? [];
  const isHeld = (claim: Claim): boolean =>
    holders(claim).some(({ entry }) => covers(entry, claim));
  const fresh = new Set(claims);
  const knownCalls = new Set<string>();

  for (const claim of claims) {
    if (claim.entry.file !== undefined || !isHeld(claim)) continue;
    fresh.delete(claim);
    for (const slot of holders(claim)) if (slot.entry.file === undefined) slot.left = 0;
  }

  const pair = (clue: readonly Field[], fits: (entry: Entry, claim: Claim) => boolean): void => {
    const fields = [...ABILITY, ...clue];
    const open = slots.filter(({ entry, left }) => left > 0 && entry.file !== undefined);
    const groups = groupBy(open, ({ entry }) => keyOf(entry, fields));
    const hasPlace = clue.includes("file") && clue.includes("function");
    for (const claim of fresh) {
      const { file, denied, permission, hash } = claim.entry;
      if (file === undefined || (denied !== undefined && !hasPlace)) continue;
      const isSkipped = permission === SKIPPED;
      const group = groups.get(keyOf(claim.entry, fields)) ?? [];
      const slot = group.find(
        ({ entry, left }) =>
          left > 0 &&
          fits(entry, claim) &&
          (!isSkipped || entry.file === file || isGone(entry, claim)),
      );
      if (slot === undefined) continue;
      slot.left--;
      fresh.delete(claim);
      if (hash !== undefined && clue.includes("hash")) knownCalls.add(placeOf(claim));
    }
  };
  // Like with like first, or a test could take the entry of a use that ships.
  for (const clue of CLUES) pair(clue, (entry, claim) => entry.reach === claim.entry.reach);
  for (const clue of CLUES) pair(clue, covers);

  const isExcused = (claim: Claim): boolean => {
    const { through, denied, permission, file } = claim.entry;
    // A second copy of a dependency has the same files.
    if (permission === SKIPPED)
      return holders(claim).some(({ entry }) => entry.file === file && covers(entry, claim));
    // An upgrade may reroute a known call to what the project already got from that package.
    const isKnownCall = through !== undefined && knownCalls.has(placeOf(claim));
    return isKnownCall && denied === undefined && isHeld(claim);
  };
  return {
    fresh: [...fresh].filter((claim) => !isExcused(claim)),
    unused: slots.flatMap(({ entry, left }) => (left > 0 ? [{ ...entry, count: left }] : [])),
  };
}

function placeOf({ shown, entry }: Claim): string {
  return "line" in shown ? `${shown.file}:${shown.line}:${shown.column} ${entry.through}` : "";
}

/** A report set against what came before it. */
export interface Comparison {
  readonly fresh: Report;
  /** How many findings and skipped files are not new. */
  readonly known: { readonly findings: number; readonly skipped: number };
  readonly gone: number;
}

export function comparison(
  report: Report,
  fresh: readonly Pick<Claim, "source" | "shown">[],
  unused: readonly Entry[],
): Comparison {
  const sources = new Set(fresh.map(({ source }) => source));
  const shown = fresh.map((claim) => claim.shown);
  return {
    fresh: {
      ...report,
      findings: shown.filter((item) => "subject" in item),
      skipped: shown.filter((item) => "reason" in item),
    },
    known: {
      findings: report.findings.filter((item) => !sources.has(item)).length,
      skipped: report.skipped.filter((item) => !sources.has(item)).length,
    },
    gone: unused.reduce((sum, { count = 1 }) => sum + count, 0),
  };
}
