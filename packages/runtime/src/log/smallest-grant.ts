import { CapError, type Permission } from "@capward/core";
import type { LogEntry } from "./entry.js";

/** A permission and the targets it is needed for. Without `targets` it is needed unscoped. */
export interface NeededGrant {
  readonly permission: Permission;
  readonly targets?: readonly string[];
}

function above(permission: string): string[] {
  const segments = permission.split(".");
  return permission === "*" ? [] : segments.map((_, i) => segments.slice(0, i).join(".") || "*");
}

/**
 * The least that would have allowed every allowed entry, sorted. Refused entries add nothing.
 *
 * @example
 * smallestGrant(log.entries()); // [{ permission: "fs.read", targets: ["/srv/data/q3.csv"] }]
 */
export function smallestGrant(entries: Iterable<LogEntry>): NeededGrant[] {
  if (typeof entries?.[Symbol.iterator] !== "function")
    throw CapError.argument("entries", "a list of log entries", entries);
  const used = new Map<string, Set<string | undefined>>();
  for (const entry of entries) {
    if (typeof entry?.permission !== "string")
      throw CapError.argument("Each entry", "a log entry", entry);
    if (entry.allowed)
      used.set(
        entry.permission,
        (used.get(entry.permission) ?? new Set()).add(entry.target ?? undefined),
      );
  }
  return [...used.keys()].sort().flatMap((name): NeededGrant[] => {
    const permission = name as Permission;
    const parents = above(name).map((parent) => used.get(parent));
    const own = [...(used.get(name) ?? [])].filter(
      (target) => !parents.some((parent) => parent?.has(undefined) || parent?.has(target)),
    );
    const targets = own.filter((target) => target !== undefined).sort();
    if (targets.length < own.length) return [{ permission }];
    return targets.length > 0 ? [{ permission, targets }] : [];
  });
}
