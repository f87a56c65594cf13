// The scopes that only a grant makes. A worker calls these to remake them.
import { defineScope, type Permission, type Scope } from "@capward/core";
import { canonical, isName } from "../env/names.js";
import { EMPTY_LISTING } from "../env/readable.js";
import { inRange, ipaddr, parseEndpoint, parseHost, type Host } from "../net/hosts/host.js";
import { parsePattern } from "../net/hosts/pattern.js";
import { recipe } from "../recipe.js";
import { programOf } from "../subprocess/scopes.js";
import type { Targets } from "./document.js";
import { covers } from "./permissions.js";
import { fitsAny } from "./wildcard.js";

/** A refusal shows a scope's name, and should not tell a stranger what is worth hiding. */
export const DENY_LIST = "a deny list";

export interface Denial {
  readonly permission: string;
  readonly targets: Targets;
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

/** Where packets for this address may really arrive. */
function aliasOf({ name, address }: Host): Host | undefined {
  if (name === "0.0.0.0" || name === "::") return parseHost(name === "::" ? "::1" : "127.0.0.1");
  if (address?.kind() !== "ipv6" || !inRange(address, ipaddr().parseCIDR("64:ff9b::/96")))
    return undefined;
  return parseHost(address.toByteArray().slice(12).join("."));
}

/** Every host but these. A name is also judged by the address that it resolved to. */
export function deniedHosts(texts: readonly string[]): Scope<"net"> {
  const patterns = texts.map(parsePattern);
  const isDenied = (host: Host | undefined, port: number | undefined): boolean => {
    if (!host) return true;
    for (let i = 0; i < patterns.length; i++)
      if (patterns[i]?.({ host, port }) !== false) return true;
    const alias = aliasOf(host);
    return alias !== undefined && isDenied(alias, port);
  };
  return defineScope(
    "net",
    (target, _permission, facts) => {
      const endpoint = parseEndpoint(target);
      if (!endpoint || isDenied(endpoint.host, endpoint.port)) return false;
      const address = (facts as { address?: string } | undefined)?.address;
      return address === undefined || !isDenied(parseHost(address), endpoint.port);
    },
    { name: DENY_LIST, recipe: recipe("deniedHosts", texts) },
  );
}

function isDenied(denials: readonly Denial[], permission: string, target: string): boolean {
  for (let i = 0; i < denials.length; i++) {
    const { permission: wider, targets } = denials[i] as Denial;
    if (covers(wider, permission) && (targets === true || fitsAny(targets, target))) return true;
  }
  return false;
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
