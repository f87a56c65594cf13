import path from "node:path";
import { CapError, defineScope, type Scope } from "@capward/core";
import { recipe } from "../recipe.js";
import { now } from "./call/ambient.js";
import { rules } from "./paths/rules.js";
import { pathText } from "./paths/text.js";
import { leadsTo } from "./resolve/lead.js";
import { Located, type Reach } from "./resolve/located.js";

type PathLike = string | Buffer | URL;

function checkedPath(name: string, value: unknown): string {
  const text = value instanceof URL && value.protocol !== "file:" ? undefined : pathText(value);
  if (text && !text.includes("\0")) return text;
  throw CapError.argument(name, "a non-empty path, as a string, Buffer or file URL", value);
}

/** An exception is closed under its own name, and under the name that it leads to now. */
function exception(root: string, entry: unknown): string[] {
  const full = path.resolve(root, checkedPath("An entry of except", entry));
  const named = now(leadsTo(true, full, false));
  if (!rules.contains(root, full) && !rules.contains(root, named[0])) {
    throw CapError.argument("An entry of except", "a path inside the directory", entry);
  }
  return [full, ...named, ...now(leadsTo(true, full))].filter((place) =>
    rules.contains(root, place),
  );
}

/**
 * A directory and all that is below it, wherever links lead. It need not exist yet. Entries of
 * `except` are paths, not patterns, and start at the directory.
 *
 * @example
 * const data = root.grant("fs.read").within(dir("./data", { except: [".env"] }));
 */
export function dir(
  directory: PathLike,
  options?: { readonly except?: readonly PathLike[] },
): Scope<"fs"> {
  const written = checkedPath("dir's path", directory);
  const except: unknown = options?.except ?? [];
  if (!Array.isArray(except)) throw CapError.argument("except", "an array of paths", except);
  const [root] = now(leadsTo(true, written));
  const closed = Array.from(except as unknown[]).flatMap((entry) => exception(root, entry));

  const name = `dir(${JSON.stringify(written)})${closed.length > 0 ? " with exceptions" : ""}`;
  return pathScope({ name, root, closed, alone: false });
}

/**
 * One file, wherever links lead. It need not exist yet.
 *
 * @example
 * const config = root.grant("fs.read").within(file("./config.json"));
 */
export function file(location: PathLike): Scope<"fs"> {
  const written = checkedPath("file's path", location);
  const [root] = now(leadsTo(true, written));
  return pathScope({ name: `file(${JSON.stringify(written)})`, root, closed: [], alone: true });
}

interface Area {
  readonly name: string;
  readonly root: string;
  readonly closed: readonly string[];
  /** Nothing below `root` belongs to the scope. */
  readonly alone: boolean;
}

function admits({ root, closed, alone }: Area, real: string, reach: Reach): boolean {
  if (!rules.contains(root, real)) return false;
  for (let i = 0; i < closed.length; i++) {
    const exception = closed[i] as string;
    if (rules.mayContain(exception, real)) return false;
    // Moving or replacing what holds an exception would give its content another name.
    if (reach !== "itself" && rules.mayContain(real, exception)) return false;
  }
  // A link in the scope's own place would move every scope that is made from that path later.
  if (reach === "link") return !alone && !rules.contains(real, root);
  return !alone || (reach !== "tree" && rules.contains(real, root));
}

/** A path scope from paths that are resolved already. A worker calls this to remake one. */
export function pathScope(area: Area): Scope<"fs"> {
  return defineScope(
    "fs",
    (target, _permission, facts) => {
      const reach = Located.reachOf(facts, target);
      if (reach) return admits(area, target, reach);
      const places = now(leadsTo(true, checkedPath("target", target)));
      for (let i = 0; i < places.length; i++)
        if (!admits(area, places[i] as string, "itself")) return false;
      return true;
    },
    { name: area.name, recipe: recipe("pathScope", area) },
  );
}
