import { CapError, type Scope } from "@capward/core";
import { emptyList } from "@capward/core/internal";
import { now } from "./call/ambient.js";
import { checkedPath, pathScope } from "./path-scope.js";
import { exceptions } from "./paths/exceptions.js";
import { child, rules, windowsRules } from "./paths/rules.js";
import { NAMELESS } from "./resolve/holder.js";
import { leadsTo } from "./resolve/lead.js";
import { scopeOptions } from "../scope-options.js";

type PathLike = string | Buffer | URL;

const ENTRY_NAME =
  'one plain name: 1 to 255 bytes of well-formed text, not "." or "..", with no slash, backslash or NUL' +
  (rules === windowsRules ? ", that Windows takes for no drive, stream, device or other name" : "");

function exceptOf(maker: string, options: unknown): string[] {
  const except: unknown = scopeOptions(maker, options, "except")["except"] ?? [];
  if (!Array.isArray(except)) throw CapError.argument("except", "an array of paths", except);
  return Array.from(except as unknown[], (one) => checkedPath("An entry of except", one));
}

function realDirectory(name: string, written: string): string {
  const [real] = now(leadsTo(true, written));
  if (!real.startsWith(NAMELESS)) return real;
  throw CapError.argument(name, "a directory that has a path in this process", written);
}

function tree(call: string, root: string, except: readonly string[]): Scope<"fs"> {
  const name = except.length > 0 ? `${call} with exceptions` : call;
  return pathScope({ name, root, exclusions: exceptions(root, except), alone: false });
}

/**
 * A directory and all that is below it, wherever links lead. It need not exist yet. An entry of
 * `except` is a path from the directory. One with a `*` also matches as a line of `.gitignore` does.
 *
 * @example
 * const data = root.grant("fs.read").within(dir("./data", { except: [".env", "*.pem"] }));
 */
export function dir(
  directory: PathLike,
  options?: { readonly except?: readonly PathLike[] },
): Scope<"fs"> {
  if (arguments.length === 0) throw emptyList("dir", "a path");
  const written = checkedPath("dir's path", directory);
  const except = exceptOf("dir", options);
  return tree(`dir(${JSON.stringify(written)})`, realDirectory("dir's path", written), except);
}

/**
 * The entry `name` of the directory `base`, and all that is below it, for a name that comes from
 * outside. The name must be one plain segment. If the entry is a link, nothing behind it is allowed.
 * It need not exist yet. `except` is as for `dir`, and starts at the entry.
 *
 * @example
 * const own = store.within(subdir("./tenants", tenant));
 */
export function subdir(
  base: PathLike,
  name: string,
  options?: { readonly except?: readonly PathLike[] },
): Scope<"fs"> {
  const written = checkedPath("subdir's base", base);
  if (typeof name !== "string" || !rules.isEntryName(name))
    throw CapError.argument("subdir's name", ENTRY_NAME, name);
  const except = exceptOf("subdir", options);
  // The entry is not resolved. No real path passes through a link, so one there admits nothing.
  const root = child(realDirectory("subdir's base", written), name);
  return tree(`subdir(${JSON.stringify(written)}, ${JSON.stringify(name)})`, root, except);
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
