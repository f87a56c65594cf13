import type { Finding, Report, Skipped } from "../types.js";
import { owners, type Owners } from "./owners.js";
import { SKIPPED } from "./permissions.js";

export const IDENTITY = ["package", "file", "function", "api", "permission", "denied"] as const;

/** What stays the same about a use when lines, the checkout or an installed package move. */
type Identity = { readonly [Key in (typeof IDENTITY)[number]]?: string | undefined };

export type Entry = Identity & { readonly count: number };

function identify(item: Finding | Skipped, ownerOf: Owners): Identity {
  const owner = ownerOf(item);
  // The project's name is left out: without a manifest it is that of the checkout's folder.
  const where =
    owner === undefined || owner.isProject
      ? { file: item.file }
      : { package: item.package, file: within(owner.directory, item.file) };
  if (!("api" in item)) return { ...where, permission: SKIPPED };
  const { api, permission, denied } = item;
  return { ...where, function: item.function, api, permission, denied };
}

function within(directory: string, file: string): string {
  return `${file}/`.startsWith(`${directory}/`) ? file.slice(directory.length + 1) || "." : file;
}

function keyOf(identity: Identity): string {
  return JSON.stringify(IDENTITY.map((field) => identity[field] ?? ""));
}

/** Sorted, so that saving again changes only the lines that differ. */
export function entriesOf(report: Report): Entry[] {
  const ownerOf = owners(report);
  const entries = new Map<string, Entry>();
  for (const item of [...report.findings, ...report.skipped]) {
    const identity = identify(item, ownerOf);
    const key = keyOf(identity);
    entries.set(key, { ...identity, count: (entries.get(key)?.count ?? 0) + 1 });
  }
  return [...entries].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, entry]) => entry);
}

/** The part of the report that the entries do not account for, and how many of them are gone. */
export function subtract(
  report: Report,
  entries: readonly Entry[],
): { fresh: Report; gone: number } {
  const ownerOf = owners(report);
  const left = new Map<string, number>();
  for (const entry of entries) left.set(keyOf(entry), (left.get(keyOf(entry)) ?? 0) + entry.count);

  const isNew = (item: Finding | Skipped): boolean => {
    const key = keyOf(identify(item, ownerOf));
    const count = left.get(key) ?? 0;
    if (count > 0) left.set(key, count - 1);
    return count === 0;
  };
  const findings = report.findings.filter(isNew);
  const skipped = report.skipped.filter(isNew);
  const gone = [...left.values()].reduce((sum, count) => sum + count, 0);
  return { fresh: { ...report, findings, skipped }, gone };
}
