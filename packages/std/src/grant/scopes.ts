// The scopes that only a grant makes. A worker calls these to remake them.
import { defineScope, type Permission, type Scope } from "@capward/core";
import { canonical, isName } from "../env/names.js";
import { EMPTY_LISTING } from "../env/readable.js";
import { now } from "../fs/call/ambient.js";
import { leadsTo } from "../fs/resolve/lead.js";
import { pinned } from "../fs/worker-files.js";
import { aliasesOf } from "../net/hosts/aliases.js";
import { parseEndpoint, parseHost, requireIpaddr, type Host } from "../net/hosts/host.js";
import { parsePattern } from "../net/hosts/pattern.js";
import { recipe } from "../recipe.js";
import { programOf } from "../subprocess/scopes.js";
import type { Targets } from "./document.js";
import { overlaps } from "./permissions.js";
import { fitsAny } from "./wildcard.js";

/** A refusal shows a scope's name, and should not tell a stranger what is worth hiding. */
export const DENY_LIST = "a deny list";

export interface Denial {
  readonly permission: string;
  readonly targets: Targets;
  /** Set for a grant's `hide`, which is a denial of `fs` in all but how it looks. */
  readonly hides?: boolean;
}

const quoted = (entries: readonly string[]): string => JSON.stringify(entries).slice(1, -1);

/** The variables that fit a pattern, or all the others. */
export function variablePatterns(data: {
  readonly patterns: readonly string[];
  readonly denied: boolean;
}): Scope<"env"> {
  const { denied } = data;
  const patterns = data.patterns.map(canonical);
  return defineScope(
    "env",
    (target, _permission, facts) =>
      isName(target)
        ? fitsAny(patterns, canonical(target)) !== denied
        : target === "" && facts === EMPTY_LISTING.facts,
    {
      name: denied ? DENY_LIST : `envVars(${quoted(data.patterns)})`,
      recipe: recipe("variablePatterns", data),
    },
  );
}

/** Every host but these. A name is also judged by the address that it resolved to. */
export function deniedHosts(texts: readonly string[]): Scope<"net"> {
  requireIpaddr();
  const patterns = texts.map(parsePattern);
  const isDenied = (
    host: Host | undefined,
    port: number | undefined,
    listens: boolean,
  ): boolean => {
    if (!host) return true;
    if (patterns.some((matches) => matches?.({ host, port }) !== false)) return true;
    return aliasesOf(host, listens).some((alias) => isDenied(alias, port, listens));
  };
  return defineScope(
    "net",
    (target, permission, facts) => {
      const listens = permission !== "net.connect";
      const endpoint = parseEndpoint(target);
      if (!endpoint || isDenied(endpoint.host, endpoint.port, listens)) return false;
      const address = (facts as { address?: string } | undefined)?.address;
      return address === undefined || !isDenied(parseHost(address), endpoint.port, listens);
    },
    { name: DENY_LIST, recipe: recipe("deniedHosts", texts) },
  );
}

function isDenied(denials: readonly Denial[], permission: string, target: string): boolean {
  return denials.some(
    ({ permission: denied, targets }) =>
      overlaps(denied, permission) && (targets === true || fitsAny(targets, target)),
  );
}

/** Every program but those whose name or file fits a pattern. */
export function deniedPrograms(denials: readonly Denial[]): Scope<"process"> {
  return defineScope(
    "process",
    (target, permission, facts) => {
      const program = programOf(target, facts);
      return (
        program !== undefined &&
        !isDenied(denials, permission, program.entry) &&
        !isDenied(denials, permission, program.real)
      );
    },
    { name: DENY_LIST, recipe: recipe("deniedPrograms", denials) },
  );
}

/** Every worker but those whose file fits a pattern, by its own name or by what it leads to. */
export function deniedWorkers(patterns: readonly string[]): Scope<"process.thread"> {
  return defineScope(
    "process.thread",
    (target, _permission, facts) => {
      const real = pinned(facts);
      if (real !== undefined && fitsAny(patterns, real)) return false;
      const [named] = now(leadsTo(true, target, false));
      return !fitsAny(patterns, named) && !fitsAny(patterns, now(leadsTo(true, target))[0]);
    },
    { name: DENY_LIST, recipe: recipe("deniedWorkers", patterns) },
  );
}

/** The targets of a custom permission, which are plain text. */
export function textTargets(data: {
  readonly family: string;
  readonly allowed: Targets;
  readonly denials: readonly Denial[];
}): Scope {
  const { family, allowed, denials } = data;
  const names = [
    ...(allowed === true ? [] : [`targets(${quoted(allowed)})`]),
    ...(denials.length === 0 ? [] : [DENY_LIST]),
  ];
  return defineScope(
    family as Permission,
    (target, permission) =>
      (allowed === true || fitsAny(allowed, target)) && !isDenied(denials, permission, target),
    { name: names.join(" with "), recipe: recipe("textTargets", data) },
  );
}
