// Version 1 names each use by its file and function, and is compared as it always was.
import { resolve } from "node:path";
import { publishFinding } from "../../finding/publish.js";
import { apiPathOf } from "../../finding/subject.js";
import { isNewlyKnown } from "../../knowledge/newly-known.js";
import { readManifest } from "../../project/manifest.js";
import type { Finding, PackageInfo, Report, Skipped } from "../../types.js";
import { owners } from "../owners.js";
import { SKIPPED } from "../permissions.js";
import { whereIs } from "./claims.js";
import { keyOf, type Entry } from "./entry.js";
import { groupBy } from "./group-by.js";
import { comparison, type Comparison } from "./match.js";

export const IDENTITY = ["package", "file", "function", "api", "permission", "denied"] as const;

const MERGED_IN_PROJECT = ["file", "function", "permission", "denied"] as const;
const MERGED_IN_DEPENDENCY = ["package", "permission", "denied"] as const;
/** The files that its release read or listed, apart from each package's `bin`. */
const LISTED = /\.([cm]?[jt]s|[jt]sx|vue|svelte|astro|node)$|(^|\/)(package\.json|binding\.gyp)$/;
const COMPONENT = /\.(vue|svelte|astro)$/;

/** `unseen` holds what version 1 could not have recorded, so that it may or may not be new. */
export function compareVersion1(
  report: Report,
  directory: string,
  entries: readonly Entry[],
): Comparison & { unseen: (Finding | Skipped)[] } {
  const ownerOf = owners(report);
  const left = new Map<string, Entry & { count: number }>();
  for (const entry of entries) {
    const key = keyOf(entry, IDENTITY);
    left.set(key, { ...entry, count: (left.get(key)?.count ?? 0) + (entry.count ?? 1) });
  }
  const identify = (item: Finding | Skipped): Entry => ({
    ...("subject" in item ? publishFinding(item) : { permission: SKIPPED }),
    package: undefined,
    ...whereIs(item, ownerOf(item)),
  });
  const take = (slot: { count: number } | undefined): boolean =>
    slot !== undefined && slot.count > 0 && slot.count-- > 0;
  // An indirect finding shows one of several ways to a permission, and releases pick different ones.
  const loosely = (entry: Entry): string =>
    keyOf(entry, entry.package === undefined ? MERGED_IN_PROJECT : MERGED_IN_DEPENDENCY);
  const alike = groupBy(left.values(), loosely);
  const unmatched = [...report.findings, ...report.skipped]
    .filter((item) => !take(left.get(keyOf(identify(item), IDENTITY))))
    .filter((item) => !(isIndirect(item) && alike.get(loosely(identify(item)))?.some(take)));

  const unused = [...left.values()].filter(({ count }) => count > 0);
  // Files that were skipped and now are read, and imports by "#name" that now resolve.
  const opened = unused.filter((e) => e.permission === SKIPPED || e.api?.startsWith('import "#'));
  const files = new Set(opened.map((entry) => keyOf(entry, ["package", "file"])));
  const recorded = new Set(entries.map((entry) => keyOf(entry, ["package", "file"])));
  const labels = new Set(opened.map((entry) => entry.package ?? entry.file));
  const isUnseen = (item: Finding | Skipped): boolean => {
    const owner = ownerOf(item);
    const where = keyOf(whereIs(item, owner), ["package", "file"]);
    if (!LISTED.test(item.file) && !recorded.has(where) && !isBin(item, owner, directory))
      return "subject" in item || !/^(a link|cannot be read)/.test(item.reason);
    if (!("subject" in item)) return false;
    return (
      files.has(where) ||
      (isNewlyKnown(apiPathOf(item.subject) ?? "") && !COMPONENT.test(item.file)) ||
      (isIndirect(item) && item.trail.some(({ name }) => name !== undefined && labels.has(name)))
    );
  };
  const unseen = unmatched.filter(isUnseen);
  const isLeftOut = new Set(unseen);
  const claims = unmatched.flatMap((source) =>
    isLeftOut.has(source) ? [] : { source, shown: source },
  );
  const compared = {
    ...report,
    findings: report.findings.filter((item) => !isLeftOut.has(item)),
    skipped: report.skipped.filter((item) => !isLeftOut.has(item)),
  };
  const gone = unused.filter((entry) => !opened.includes(entry));
  return { ...comparison(compared, claims, gone), unseen };
}

function isIndirect(item: Finding | Skipped): boolean {
  return "subject" in item && item.kind !== "direct";
}

function isBin(item: Finding | Skipped, owner: PackageInfo | undefined, root: string): boolean {
  const folder = resolve(root, owner?.directory ?? ".");
  return readManifest(folder).bins.some((bin) => resolve(folder, bin) === resolve(root, item.file));
}
