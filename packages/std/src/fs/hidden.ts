// Tells a hidden path from one that is refused in another way. It never allows anything.
// Only path scopes are looked at: asking a holder's own scope would show it the hidden names.
import path from "node:path";
import { CapError, type Access, type Cap, type Use } from "@capward/core";
import { MEMBER, scopesOf } from "@capward/core/internal";
import { systemError } from "./call/errors.js";
import { areaOfScope, isDirectoryNow } from "./path-scope.js";
import { denialAt, type Area } from "./paths/area.js";
import { hasHidden, type ExclusionKind } from "./paths/exclusions.js";
import { Located } from "./resolve/located.js";

/** The areas of each member, oldest first. `undefined` for a member that lacks the permission. */
type Members = readonly (readonly Area[] | undefined)[];

function membersOf(cap: Cap, permission: string): Members {
  return scopesOf(cap, permission).map((all) => all?.flatMap((one) => areaOfScope(one) ?? []));
}

const hiding = new WeakMap<Cap, Members | false>();

/** The members that may read, if any of them hides something. */
function readersOf(cap: Cap): Members | false {
  let found = hiding.get(cap);
  if (found === undefined) {
    const all = membersOf(cap, "fs.read");
    found = all.some((areas) => areas?.some(({ exclusions }) => hasHidden(exclusions))) && all;
    hiding.set(cap, found);
  }
  return found;
}

/** Whether anything may be hidden from this capability's reading. It is cheap to ask. */
export function hidesPaths(cap: Cap): boolean {
  return readersOf(cap) !== false;
}

const denialsAt = (areas: readonly Area[], real: string): ReturnType<typeof denialAt>[] =>
  areas.map((area) => denialAt(area, real, "itself", isDirectoryNow));

/** The first exclusion on the way decides, since what is absent leads nowhere. */
function kindOnTheWay(areas: readonly Area[], way: readonly string[]): ExclusionKind | undefined {
  for (const real of way) {
    const denials = denialsAt(areas, real);
    if (denials.includes("outside")) continue;
    if (denials.includes("except")) return "except";
    if (denials.includes("hide")) return "hide";
  }
  return undefined;
}

function meetsHidden(cap: Cap, { permission, target, facts }: Access): boolean {
  if (target === undefined || !Located.reachOf(facts, target)) return false;
  const way = [...Located.turnsOf(facts as Located), target];
  const members = permission === "fs.read" ? readersOf(cap) || [] : membersOf(cap, permission);
  const kinds = members.map((areas) => areas && kindOnTheWay(areas, way));
  return kinds.includes("hide") && !kinds.includes("except");
}

/**
 * Whether some of these accesses, which `at` made, are refused, and each of those because its path
 * is hidden: some member hides it, and none allows or excepts it. It charges and logs nothing, and
 * does not tell whether the capability has ended.
 */
export function isHidden(cap: Cap, use: Use, accesses: readonly Access[]): boolean {
  const refused = accesses.filter((access) => !use.allows(access));
  return refused.length > 0 && refused.every((access) => meetsHidden(cap, access));
}

/** What a reader is told of a refusal: if the path is hidden, Node's error for one that is missing. */
export function absentIfHidden(
  refusal: unknown,
  { cap, use }: { readonly cap: Cap; readonly use: Use },
  accesses: readonly Access[],
  ...call: [syscall: string, path: string, dest?: string]
): unknown {
  const isOfScope = refusal instanceof CapError && refusal.code === "ERR_CAP_SCOPE";
  return isOfScope &&
    refusal.permission === "fs.read" &&
    hidesPaths(cap) &&
    isHidden(cap, use, accesses)
    ? systemError("ENOENT", ...call)
    : refusal;
}

function reading(real: string, member?: number): Access {
  const access = {
    permission: "fs.read",
    target: real,
    facts: new Located(real, "itself"),
  } as const;
  return Object.assign(access, { [MEMBER]: member });
}

/**
 * Whether the entry at a real path is left out of its directory's listing. An exception that is
 * added later does not bring it back, or a holder could find hidden names by narrowing.
 */
export function isUnlisted(cap: Cap, use: Use, real: string): boolean {
  const readers = readersOf(cap);
  if (!readers) return false;
  const hides = readers.map(
    (areas) =>
      areas && denialsAt(areas, real).find((one) => one === "except" || one === "hide") === "hide",
  );
  if (!hides.includes(true) || use.allows(reading(real))) return false;
  const directory = path.dirname(real);
  return !hides.some((one, member) => one === false && use.allows(reading(directory, member)));
}
