// Turns a grant's paths into areas. The sandbox makes kernel rules from them, so a deny is an area
// too: one that spans the whole file system.
import type { Stats } from "node:fs";
import path from "node:path";
import { CapError } from "@capward/core";
import { ambient, now } from "../fs/call/ambient.js";
import type { Area } from "../fs/paths/area.js";
import { exceptedBy } from "../fs/paths/exceptions.js";
import { exclusion, joined, type ExclusionKind, type Exclusions } from "../fs/paths/exclusions.js";
import { child, rules } from "../fs/paths/rules.js";
import { native } from "../fs/paths/text.js";
import { NAMELESS } from "../fs/resolve/holder.js";
import { leadsTo } from "../fs/resolve/lead.js";

/** Not `path.resolve`, which would drop "link/.." where the system follows the link. */
export function from(cwd: string, entry: string): string {
  if (rules.sep !== "/") return path.resolve(cwd, entry);
  return path.isAbsolute(entry) ? entry : child(cwd, entry);
}

function isFile(real: string): boolean {
  try {
    return !now(ambient<Stats>(true, "lstat", native(real))).isDirectory();
  } catch {
    return false;
  }
}

/** A path that does not exist yet may become a file or a directory. */
function allowedArea(cwd: string, entry: string): Area {
  const [root] = now(leadsTo(true, from(cwd, entry)));
  const alone = root.startsWith(NAMELESS) || isFile(root);
  const name = `${alone ? "file" : "dir"}(${JSON.stringify(entry)})`;
  return { name, root, exclusions: [], alone };
}

/** The areas of these paths, without those that lie in another. */
export function allowedAreas(cwd: string, entries: readonly string[]): Area[] {
  const areas = new Map(entries.map((one) => allowedArea(cwd, one)).map((one) => [one.root, one]));
  const isInner = (real: string): boolean => {
    const parent = path.dirname(real);
    return parent !== real && (areas.get(parent)?.alone === false || isInner(parent));
  };
  return [...areas.values()].filter(({ root }) => root.startsWith(NAMELESS) || !isInner(root));
}

/** A path is denied under its own name, and under the name that it leads to now. */
export function namesOf(full: string): string[] {
  const names = [
    path.resolve(full),
    ...now(leadsTo(true, full, false)),
    ...now(leadsTo(true, full)),
  ];
  return [...new Set(names)];
}

/** What one entry of a deny list, or of `hide`, holds back on the volume at `top`. */
export function deniedBy(cwd: string, top: string, entry: string, kind: ExclusionKind): Exclusions {
  if (!entry.includes("*")) return namesOf(from(cwd, entry)).map((name) => exclusion(kind, name));
  const line = entry.replaceAll(rules.sep, "/");
  if (line.startsWith("**/") || !line.slice(0, -1).includes("/"))
    return exceptedBy(top, entry, kind);
  const cut = line.lastIndexOf("/", line.indexOf("*")) + 1;
  const wild = line.lastIndexOf("/", line.search(/[*?\\]/)) + 1;
  // A "?" before the first star is a wildcard, but may also be part of a directory's name.
  const found = [...new Set([wild, cut])].flatMap((at) =>
    namesOf(from(cwd, line.slice(0, at) || ".")).map((base) => {
      if (base.startsWith(NAMELESS))
        throw CapError.argument("A denied pattern", "in a directory that has a path", entry);
      return exceptedBy(base, `./${line.slice(at)}`, kind);
    }),
  );
  return joined(found);
}
