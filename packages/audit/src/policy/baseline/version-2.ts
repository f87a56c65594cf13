import { lstatSync } from "node:fs";
import { resolve } from "node:path";
import type { Report } from "../../types.js";
import { claimsOf, type Claim } from "./claims.js";
import { tidy, type Entry } from "./entry.js";
import { hasher } from "./hash.js";
import { comparison, match, type Comparison, type IsGone } from "./match.js";
import { absentEntries, importsAbsent, optionalsOf, standIns, type Optional } from "./platforms.js";

function claimsIn(report: Report, directory: string, optionals: readonly Optional[]): Claim[] {
  return claimsOf(report, hasher(directory)).filter((claim) => !importsAbsent(claim, optionals));
}

function isForOtherPlatform(optionals: readonly Optional[]): (entry: Entry) => boolean {
  const names = new Set(absentEntries(optionals).map((entry) => entry.package));
  for (const { name, path } of optionals) if (path !== undefined) names.delete(name);
  return (entry) => entry.permission !== undefined && names.has(entry.package);
}

/** Of the `earlier` entries, those of packages that this platform does not install are kept. */
export function entriesOf(report: Report, directory: string, earlier: readonly Entry[]): Entry[] {
  const optionals = optionalsOf(report, directory);
  return tidy([
    ...claimsIn(report, directory, optionals).map(({ entry }) => entry),
    ...absentEntries(optionals),
    ...earlier.filter(isForOtherPlatform(optionals)),
  ]);
}

export function compare(report: Report, directory: string, entries: readonly Entry[]): Comparison {
  const optionals = optionalsOf(report, directory);
  const isGone: IsGone = ({ file = "", package: name }, { owner }) =>
    !exists(resolve(directory, name === undefined ? "." : (owner?.directory ?? "."), file));
  const { fresh, unused } = match(
    claimsIn(report, directory, optionals),
    entries.filter((entry) => entry.optionalOf === undefined),
    isGone,
  );
  const isStandIn = standIns(optionals, entries);
  const isElsewhere = isForOtherPlatform(optionals);
  return comparison(
    report,
    fresh.filter((claim) => !isStandIn(claim)),
    unused.filter((entry) => !isElsewhere(entry)),
  );
}

function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    // What cannot be looked at may be there.
    return true;
  }
}
