import path from "node:path";
import { CapError, defineScope, type Scope } from "@capward/core";
import { now } from "./call/ambient.js";
import { rules } from "./paths/rules.js";
import { pathText } from "./paths/text.js";
import { leadsTo } from "./resolve/lead.js";
import { Located } from "./resolve/located.js";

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
  return [full, ...named, ...now(leadsTo(true, full))];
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
  return pathScope({ name, root, closed });
}

/** A path scope from paths that are resolved already. A worker calls this to remake one. */
export function pathScope(data: {
  name: string;
  root: string;
  closed: readonly string[];
}): Scope<"fs"> {
  const { name, root, closed } = data;
  const admitsReal = (real: string): boolean => {
    for (let i = 0; i < closed.length; i++)
      if (rules.contains(closed[i] as string, real)) return false;
    return rules.contains(root, real);
  };
  return defineScope(
    "fs",
    (target, _permission, facts) =>
      Located.vouchesFor(facts, target)
        ? admitsReal(target)
        : now(leadsTo(true, checkedPath("target", target))).every(admitsReal),
    { name, recipe: { module: import.meta.url, maker: "pathScope", data } },
  );
}
