import { ALIASES, ENTRIES, FAILS_CLOSED, HARMLESS } from "./entries.js";
import type { Match } from "./table.js";

export type { Api, Match } from "./table.js";

/** A match, with the steps already taken from it. */
interface Place {
  readonly path: string;
  readonly match: Match;
  readonly failsClosed: boolean;
  readonly members: Map<string, Place>;
}

// Loaders and compilers' wrappers probe these on any module.
const PROBED = new Set([
  "then",
  "default",
  "__esModule",
  ...Object.getOwnPropertyNames(Object.prototype),
]);
const NOT_MODULES = new Set(["globalThis", "navigator", "Deno", "Bun"]);
// Taken from the tables, not the running Node, so that a report is the same on every version.
const MODULES = new Set(
  [...ENTRIES.keys(), ...ALIASES.keys()].filter(
    (name) => !name.includes(".") && !NOT_MODULES.has(name),
  ),
);
const places = new Map<string, Place>();

/**
 * The one name of a built-in module, or undefined for any other specifier.
 * @example builtinName("node:fs") // "fs"
 */
export function builtinName(specifier: string): string | undefined {
  if (MODULES.has(specifier) || specifier.startsWith("bun:")) return specifier;
  if (!specifier.startsWith("node:")) return undefined;
  const bare = specifier.slice("node:".length);
  return MODULES.has(bare) ? bare : specifier;
}

function place(path: string, match: Match, failsClosed = false): Place {
  return { path, match, failsClosed, members: new Map() };
}

const NOWHERE = place("", HARMLESS);

function listed(name: string): Place | undefined {
  const path = ALIASES.get(name) ?? name;
  const match = ENTRIES.get(path);
  if (match === undefined) return undefined;
  const found = places.get(path) ?? place(path, match, FAILS_CLOSED.has(path));
  places.set(path, found);
  return found;
}

function rootPlace(name: string): Place {
  const description = "Uses a built-in module that the audit does not know";
  const api = { name, permission: "unresolved", risk: "medium", description } as const;
  const found = listed(name) ?? place(name, { kind: "namespace", api }, true);
  places.set(name, found);
  return found;
}

function memberPlace(parent: Place, member: string): Place {
  const name = `${parent.path}.${member}`;
  let found = listed(name);
  if (!found && parent.failsClosed && parent.match.kind === "namespace" && !PROBED.has(member)) {
    found = place(name, { kind: "function", api: { ...parent.match.api, name } });
  }
  if (!found && parent.match.kind === "namespace" && parent.match.contents && !PROBED.has(member))
    found = place(name, parent.match.contents);
  parent.members.set(member, found ?? NOWHERE);
  return found ?? NOWHERE;
}

/**
 * What lies at `path` below `root`, which is a `builtinName` or "globalThis".
 * @example lookup("fs", ["promises", "readFile"]).kind // "function"
 */
export function lookup(root: string, path: readonly string[]): Match {
  let at = places.get(root) ?? rootPlace(root);
  for (const member of path) {
    if (at.match.kind !== "namespace") break;
    at = at.members.get(member) ?? memberPlace(at, member);
  }
  return at.match;
}

/**
 * What the API of that name does, if the tables list it.
 * @example describeApi("fs.readFile") // "Reads a file"
 */
export function describeApi(name: string): string | undefined {
  const match = ENTRIES.get(name) ?? ENTRIES.get(`globalThis.${name}`);
  return match === undefined || match.kind === "harmless" ? undefined : match.api.description;
}

/** The global names that are not harmless. */
export const INTERESTING_GLOBALS: ReadonlySet<string> = new Set(
  [...ENTRIES.keys(), ...ALIASES.keys()]
    .filter((path) => path.startsWith("globalThis."))
    .map((path) => path.slice("globalThis.".length)),
);
