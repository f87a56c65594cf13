import { CapError, combine, type Cap, type Permission, type Scope } from "@capward/core";
import { withoutEmptyMembers } from "@capward/core/internal";
import { now } from "../fs/call/ambient.js";
import { pathText } from "../fs/paths/text.js";
import { leadsTo } from "../fs/resolve/lead.js";
import { scopeOptions } from "../scope-options.js";
import {
  checkGrant,
  placeInGrant,
  type CheckedGrant,
  type Grant,
  type Targets,
} from "./document.js";
import { partsFor, type Question } from "./parts.js";
import { covers, PARTS } from "./permissions.js";
import { textTargets } from "./scopes.js";

function workingDirectory(options: unknown): string {
  const given = scopeOptions("applyGrant", options, "cwd")["cwd"] ?? ".";
  const text = given instanceof URL && given.protocol !== "file:" ? undefined : pathText(given);
  if (text && !text.includes("\0")) return now(leadsTo(true, text))[0];
  throw CapError.argument("cwd", "a non-empty path, as a string, Buffer or file URL", given);
}

/** What both hold, split so that one kind of scope can judge each. */
function shared(held: readonly string[], { allow, deny }: CheckedGrant): string[] {
  const split = (permission: string): readonly string[] =>
    permission === "*" && Object.keys(deny).length > 0
      ? [...[...PARTS.values()].flat(), "*"]
      : (PARTS.get(permission) ?? [permission]);
  const both = Object.keys(allow).flatMap((key) =>
    held.flatMap((own) => (covers(own, key) ? [key] : covers(key, own) ? [own] : [])),
  );
  return [...new Set(both.flatMap(split))];
}

function questionFor(permission: string, grant: CheckedGrant, cwd: string): Question | undefined {
  const denials = Object.entries(grant.deny)
    .map(([key, targets]) => ({ permission: key, targets }))
    .filter((one) => one.targets === true || one.targets.length > 0)
    .filter((one) => covers(one.permission, permission) || covers(permission, one.permission));
  if (denials.some((one) => one.targets === true && covers(one.permission, permission)))
    return undefined;
  const lists = Object.entries(grant.allow)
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
  return { permission, allowed, denials, cwd, placeOf };
}

/** No permission is in two families, so none is left. */
function nothingOf(cap: Cap<"*">): Cap {
  const none = (family: string): Scope => textTargets({ family, allowed: [], denials: [] });
  return cap.within(none("env")).within(none("net"));
}

/**
 * What both the capability and a grant, written as data, allow. A deny outranks an allow, and paths
 * start at `cwd`. The result has the type of `cap`, since the compiler cannot read the grant.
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
  const base = withoutEmptyMembers(cap) as Cap<"*">;
  const checked = checkGrant(grant);
  const cwd = workingDirectory(options);
  const members = new Map<string, { permissions: Permission[]; scopes: readonly Scope[] }>();
  for (const permission of shared(base.permissions, checked)) {
    const question = questionFor(permission, checked, cwd);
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
