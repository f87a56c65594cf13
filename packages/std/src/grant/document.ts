// Checks a grant's form, without a look at the disk. grant.schema.json says the same to editors.
import { CapError } from "@capward/core";
import { checkPermission } from "@capward/core/internal";
import { problemWith } from "./entries.js";
import { covers, familyOf, isBuiltIn } from "./permissions.js";

/**
 * Authority written as data: for each permission, a list of targets, or `true` for every target.
 *
 * @example
 * const build: Grant = { allow: { "fs.read": ["."], "fs.write": ["dist"] }, deny: { fs: ["*.pem"] } };
 */
export interface Grant {
  readonly $schema?: string;
  readonly version?: 1;
  readonly allow: Readonly<Record<string, true | readonly string[]>>;
  readonly deny?: Readonly<Record<string, true | readonly string[]>>;
  /** Paths and patterns that are protected as denied ones are, but seem to a reader not to exist. */
  readonly hide?: readonly string[];
}

/** An empty `hide` is left out, since a release that does not know the key refuses the grant. */
export type CheckedGrant = Required<Omit<Grant, "$schema" | "hide">> & Pick<Grant, "hide">;
export type Targets = Grant["allow"][string];
export type Side = "allow" | "deny";
/** Names the value that these keys lead to, for an error. */
export type Place = (...keys: readonly (string | number)[]) => string;

const MAX_ENTRIES = 10_000;
/** Keys are compared in pairs. The 16 KB of a stored token's grant hold fewer than this. */
const MAX_KEYS = 2000;
const KEYS = ["$schema", "version", "allow", "deny", "hide"];

export const placeInGrant: Place = (...keys) =>
  keys.reduce<string>(
    (text, key, at) => (at === 0 ? `${text}.${key}` : `${text}[${JSON.stringify(key)}]`),
    "grant",
  );

/** A Map, or an instance with getters, would look empty, and so deny nothing. */
function entriesOf(value: unknown, name: string, example: string): [string, unknown][] {
  const isObject = typeof value === "object" && value !== null;
  const prototype: unknown = isObject && Object.getPrototypeOf(value);
  if (isObject && (!prototype || !Object.getPrototypeOf(prototype))) return Object.entries(value);
  const got = Array.isArray(value) ? "a list" : undefined;
  const wanted = `a plain object such as ${example}`;
  if (got) throw new CapError("ERR_CAP_ARGUMENT", `${name} must be ${wanted}; got ${got}.`);
  throw CapError.argument(name, wanted, value);
}

function checkTargets(side: Side, permission: string, value: unknown, place: Place): Targets {
  if (value === true) return true;
  const name = (): string => place(side, permission);
  if (permission === "*" || (permission === "process.thread" && side === "deny"))
    throw CapError.argument(name(), "true, since this permission takes no list", value);
  if (!Array.isArray(value)) throw CapError.argument(name(), "true or a list of strings", value);
  return checkList(side, permission, value, (...at) => place(side, permission, ...at));
}

function checkList(side: Side, permission: string, list: unknown[], place: Place): string[] {
  if (list.length > MAX_ENTRIES)
    throw CapError.argument(place(), `a list of at most ${MAX_ENTRIES} entries`, list.length);
  return Array.from(list, (entry, at) => {
    const wanted = problemWith(side, permission, entry);
    if (wanted === undefined) return entry as string;
    // What follows "=" is likely to be a variable's value.
    const isVariable = typeof entry === "string" && familyOf(permission) === "env";
    const shown = isVariable ? entry.replace(/=.*/s, "=…") : entry;
    throw CapError.argument(place(at), wanted, shown);
  });
}

function checkHidden(value: unknown, place: Place): string[] {
  if (value === undefined) return [];
  if (Array.isArray(value)) return checkList("deny", "fs", value, (...at) => place("hide", ...at));
  throw CapError.argument(place("hide"), 'a list of paths or patterns, such as ["**/.env"]', value);
}

function checkSide(side: Side, value: unknown, place: Place): Grant["allow"] {
  const entries = entriesOf(value, place(side), '{ "fs.read": ["."] }');
  if (entries.length > MAX_KEYS)
    throw CapError.argument(
      place(side),
      `an object of at most ${MAX_KEYS} permissions`,
      entries.length,
    );
  return Object.fromEntries(
    entries.map(([permission, targets]) => {
      try {
        checkPermission(permission);
      } catch (error) {
        const cause = (error as Error).message;
        throw new CapError("ERR_CAP_ARGUMENT", `${place(side, permission)}: ${cause}`);
      }
      return [permission, checkTargets(side, permission, targets, place)];
    }),
  );
}

/** `deny: { files: [...] }` is well formed, and would hold nothing back. */
function refuseStrayDenies({ allow, deny }: Required<Pick<Grant, Side>>, place: Place): void {
  const families = Object.keys(allow).map(familyOf);
  for (const permission of Object.keys(deny)) {
    if (permission === "*" || isBuiltIn(permission)) continue;
    if (families.some((family) => covers(family, permission))) continue;
    throw new CapError(
      "ERR_CAP_ARGUMENT",
      `${place("deny", permission)} denies nothing: it is not fs, net, env or process, and "allow" names no permission of its family. Correct or remove it.`,
    );
  }
}

/** A copy of a well-formed grant, each part read once. Otherwise it throws `ERR_CAP_ARGUMENT`. */
export function checkGrant(value: unknown, place: Place = placeInGrant): CheckedGrant {
  const given = new Map(entriesOf(value, place(), '{ "allow": { "fs.read": ["."] } }'));
  const version = given.get("version");
  if (version !== undefined && version !== 1)
    throw CapError.argument(place("version"), "1, the version that this release reads", version);
  for (const key of given.keys()) {
    if (KEYS.includes(key)) continue;
    const message = `${place(key)} is an unknown key. A grant has "allow", "deny", "hide" and "version".`;
    throw new CapError("ERR_CAP_ARGUMENT", message);
  }
  const schema = given.get("$schema");
  if (schema !== undefined && typeof schema !== "string")
    throw CapError.argument(place("$schema"), "a string", schema);
  const denied = given.get("deny");
  const allow = checkSide("allow", given.get("allow"), place);
  const deny = denied === undefined ? {} : checkSide("deny", denied, place);
  refuseStrayDenies({ allow, deny }, place);
  const hide = checkHidden(given.get("hide"), place);
  return { version: 1, allow, deny, ...(hide.length > 0 && { hide }) };
}
