import { CapError, type Scope } from "@capward/core";
import { emptyList } from "@capward/core/internal";
import { now } from "./call/ambient.js";
import { checkedPath, pathScope } from "./path-scope.js";
import { exceptions } from "./paths/exceptions.js";
import type { ExclusionKind } from "./paths/exclusions.js";
import { child, rules, windowsRules } from "./paths/rules.js";
import { NAMELESS } from "./resolve/holder.js";
import { leadsTo } from "./resolve/lead.js";
import { scopeOptions } from "../scope-options.js";

type PathLike = string | Buffer | URL;

const ENTRY_NAME =
  'one plain name: 1 to 255 bytes of well-formed text, not "." or "..", with no slash, backslash or NUL' +
  (rules === windowsRules ? ", that Windows takes for no drive, stream, device or other name" : "");

type LeftOut = Readonly<Record<ExclusionKind, readonly string[]>>;

function leftOutBy(maker: string, given: unknown): LeftOut {
  const options = scopeOptions(maker, given, "except", "hide");
  const entries = (kind: ExclusionKind): string[] => {
    const list: unknown = options[kind] ?? [];
    if (!Array.isArray(list)) throw CapError.argument(kind, "an array of paths", list);
    return Array.from(list as unknown[], (one) => checkedPath(`An entry of ${kind}`, one));
  };
  return { except: entries("except"), hide: entries("hide") };
}

function realDirectory(name: string, written: string): string {
  const [real] = now(leadsTo(true, written));
  if (!real.startsWith(NAMELESS)) return real;
  throw CapError.argument(name, "a directory that has a path in this process", written);
}

function tree(call: string, root: string, { except, hide }: LeftOut): Scope<"fs"> {
  const exclusions = [...exceptions(root, except), ...exceptions(root, hide, "hide")];
  // A refusal shows the name, which does not tell whether anything is hidden or only excepted.
  const name = exclusions.length > 0 ? `${call} with exceptions` : call;
  return pathScope({ name, root, exclusions, alone: false });
}

/**
 * A directory and all that is below it, wherever links lead. It need not exist yet. An entry of
 * `except` is a path from the directory. One with a `*` also matches as a line of `.gitignore` does.
 * `hide` takes the same entries and protects them as well, but to a reader they seem not to exist.
 *
 * @example
 * const data = root.grant("fs.read").within(dir("./data", { except: [".env", "*.pem"] }));
 */
export function dir(
  directory: PathLike,
  options?: { readonly except?: readonly PathLike[]; readonly hide?: readonly PathLike[] },
): Scope<"fs"> {
  if (arguments.length === 0) throw emptyList("dir", "a path");
  const written = checkedPath("dir's path", directory);
  const leftOut = leftOutBy("dir", options);
  return tree(`dir(${JSON.stringify(written)})`, realDirectory("dir's path", written), leftOut);
}

/**
 * The entry `name` of the directory `base`, and all that is below it, for a name that comes from
 * outside. The name must be one plain segment. If the entry is a link, nothing behind it is allowed.
 * It need not exist yet. `except` and `hide` are as for `dir`, and start at the entry.
 *
 * @example
 * const own = store.within(subdir("./tenants", tenant));
 */
export function subdir(
  base: PathLike,
  name: string,
  options?: { readonly except?: readonly PathLike[]; readonly hide?: readonly PathLike[] },
): Scope<"fs"> {
  const written = checkedPath("subdir's base", base);
  if (typeof name !== "string" || !rules.isEntryName(name))
    throw CapError.argument("subdir's name", ENTRY_NAME, name);
  const leftOut = leftOutBy("subdir", options);
  // The entry is not resolved. No real path passes through a link, so one there admits nothing.
  const root = child(realDirectory("subdir's base", written), name);
  return tree(`subdir(${JSON.stringify(written)}, ${JSON.stringify(name)})`, root, leftOut);
}

/**
 * One file, wherever links lead. It need not exist yet.
 *
 * @example
 * const config = root.grant("fs.read").within(file("./config.json"));
 */
export function file(location: PathLike): Scope<"fs">;
export function file(location: PathLike, options?: unknown): Scope<"fs"> {
  if (arguments.length === 0) throw emptyList("file", "a path");
  scopeOptions("file", options);
  const written = checkedPath("file's path", location);
  const [root] = now(leadsTo(true, written));
  return pathScope({
    name: `file(${JSON.stringify(written)})`,
    root,
    exclusions: [],
    alone: true,
  });
}
