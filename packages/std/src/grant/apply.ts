import { CapError, combine, type Cap, type Permission, type Scope } from "@capward/core";
import { withoutEmptyMembers } from "@capward/core/internal";
import { now } from "../fs/call/ambient.js";
import { alternatives } from "../fs/paths/braces.js";
import { pathText } from "../fs/paths/text.js";
import { leadsTo } from "../fs/resolve/lead.js";
import { isUrl } from "../realm.js";
import { scopeOptions } from "../scope-options.js";
import { warn } from "../warning.js";
import {
  checkGrant,
  placeInGrant,
  type CheckedGrant,
  type Grant,
  type Targets,
} from "./document.js";
import { doubtsAbout } from "./doubts.js";
import { problemWith } from "./entries.js";
import { FileDenials } from "./file-denials.js";
import { partsFor, type Question } from "./parts.js";
import { covers, overlaps, PARTS } from "./permissions.js";
import { textTargets, type Denial } from "./scopes.js";

function workingDirectory(options: unknown): string {
  const given = scopeOptions("applyGrant", options, "cwd")["cwd"] ?? ".";
  const text = isUrl(given) && given.protocol !== "file:" ? undefined : pathText(given);
  if (text && !text.includes("\0")) return now(leadsTo(true, text))[0];
  throw CapError.argument("cwd", "a non-empty path, as a string, Buffer or file URL", given);
}

/** What both hold, split so that one kind of scope can judge each. */
function shared(held: readonly string[], { allow, deny, hide }: CheckedGrant): string[] {
  const split = (permission: string): readonly string[] =>
    permission === "*" && (hide || Object.keys(deny).length > 0)
      ? [...[...PARTS.values()].flat(), "*"]
      : (PARTS.get(permission) ?? [permission]);
  const both = Object.keys(allow).flatMap((key) =>
    held.flatMap((own) => (covers(own, key) ? [key] : covers(key, own) ? [own] : [])),
  );
  return [...new Set(both.flatMap(split))];
}

/** Each deny list, with what its braces stand for. `doubtsAbout` tells of a malformed alternative. */
function denialsOf({ deny, hide }: CheckedGrant): Denial[] {
  const readings = (permission: string, entry: string): string[] => [
    entry,
    ...(alternatives(entry) ?? []).filter((one) => !problemWith("deny", permission, one)),
  ];
  const denials = Object.entries(deny)
    .filter(([, targets]) => targets === true || targets.length > 0)
    .map(([permission, targets]) => ({
      permission,
      targets: targets === true || targets.flatMap((entry) => readings(permission, entry)),
    }));
  if (!hide) return denials;
  const targets = hide.flatMap((entry) => readings("fs", entry));
  return [...denials, { permission: "fs", targets, hides: true }];
}

/** What all the questions of one grant have in common. */
interface Terms extends Pick<Question, "cwd" | "denials" | "fileDenials"> {
  readonly allow: readonly (readonly [string, Targets])[];
}

function questionFor(permission: string, terms: Terms): Question | undefined {
  const { cwd, fileDenials } = terms;
  const denials = terms.denials.filter((one) => overlaps(one.permission, permission));
  if (denials.some((one) => one.targets === true && covers(one.permission, permission)))
    return undefined;
  const lists = terms.allow
    .filter(([key]) => covers(key, permission))
    // A list under "process" names programs, and a thread is none.
    .filter(
      ([key, targets]) => permission !== "process.thread" || key === permission || targets === true,
    );
  const entries = lists.flatMap(([, targets]) => (targets === true ? [] : targets));
  const allowed: Targets = lists.some(([, targets]) => targets === true) || [...new Set(entries)];
  const placeOf = (entry: string): string =>
    lists.flatMap(([key, targets]) => {
      const at = targets === true ? -1 : targets.indexOf(entry);
      return at < 0 ? [] : [placeInGrant("allow", key, at)];
    })[0] ?? placeInGrant("allow");
  return { permission, allowed, listed: entries, denials, cwd, fileDenials, placeOf };
}

/** No permission is in two families, so none is left. */
function nothingOf(cap: Cap<"*">): Cap {
  const none = (family: string): Scope => textTargets({ family, allowed: [], denials: [] });
  return cap.within(none("env")).within(none("net"));
}

/**
 * What both the capability and a grant, written as data, allow. A deny outranks an allow, and paths
 * start at `cwd`. A deny that is likely to protect nothing gets a process warning.
 * The result has the type of `cap`, since the compiler cannot read the grant.
 *
 * @example
 * const build = applyGrant(cap, {
 *   allow: { "fs.read": ["."], "fs.write": ["dist"], "env.read": ["npm_*"] },
 *   deny: { fs: ["*.pem"], env: ["*_TOKEN"] },
 * });
 */
export function applyGrant<P extends Permission>(
  cap: Cap<P>,
  grant: Grant,
  options?: { readonly cwd?: string | Buffer | URL },
): Cap<P> {
  const held = withoutEmptyMembers(cap).permissions;
  const checked = checkGrant(grant);
  const cwd = workingDirectory(options);
  warn(doubtsAbout(checked, { cwd, held }));
  return applyChecked(cap, checked, cwd);
}

/** Warns of nothing, for a caller that tells its user in its own way. `cwd` is a real path. */
export function applyChecked<P extends Permission>(
  cap: Cap<P>,
  checked: CheckedGrant,
  cwd: string,
): Cap<P> {
  const base = withoutEmptyMembers(cap) as Cap<"*">;
  const allow = Object.entries(checked.allow);
  const terms = { allow, denials: denialsOf(checked), cwd, fileDenials: new FileDenials(cwd) };
  const members = new Map<string, { permissions: Permission[]; scopes: readonly Scope[] }>();
  for (const permission of shared(base.permissions, checked)) {
    const question = questionFor(permission, terms);
    for (const { key, scopes } of question ? partsFor(question) : []) {
      const permissions = [...(members.get(key)?.permissions ?? []), permission as Permission];
      members.set(key, { permissions, scopes });
    }
  }
  const caps = [...members.values()].map(({ permissions, scopes }) => {
    const narrowed: Cap = base.narrow(...(permissions as [Permission]));
    return withoutEmptyMembers(scopes.reduce<Cap>((held, scope) => held.within(scope), narrowed));
  });
  return withoutEmptyMembers(caps.length > 0 ? combine(...caps) : nothingOf(base)) as Cap<P>;
}
