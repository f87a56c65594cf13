// Finds the denies that are well formed, and yet are likely to protect nothing.
import path from "node:path";
import { alternatives } from "../fs/paths/braces.js";
import { doubtAboutName, doubtAboutPath, exists } from "../fs/paths/doubts.js";
import { shown } from "../warning.js";
import { placeInGrant, type CheckedGrant, type Place } from "./document.js";
import { problemWith } from "./entries.js";
import { builtInLike, endsInVerb, misspelt } from "./likely-permission.js";
import { covers, familyOf, isBuiltIn, overlaps } from "./permissions.js";

export interface Surroundings {
  readonly cwd: string;
  /** The permissions of the capability that the grant is applied to. */
  readonly held: readonly string[];
  readonly place?: Place;
}

function doubtAboutKey(key: string, allowed: string[], known: string[]): string | undefined {
  if (key === "*" || isBuiltIn(key) || known.some((name) => covers(key, name))) return undefined;
  const isNamed = known.some((name) => familyOf(name) === familyOf(key));
  const meant = (isNamed ? undefined : builtInLike(key)) ?? misspelt(key, known);
  if (meant)
    return `it is a custom permission that "allow" does not name. Did you mean "${meant}"?`;
  if (endsInVerb(key) || allowed.some((name) => overlaps(name, key))) return undefined;
  return '"allow" gives no part of this permission. Correct or remove it.';
}

interface Disk {
  readonly cwd: string;
  /** The first names of the absolute paths that are allowed, which need not exist yet. */
  readonly tops: ReadonlySet<string | undefined>;
}

const topOf = (entry: string): string | undefined => /^\/([^/]+)/.exec(entry)?.[1];

/** In .gitignore a leading slash is the project's directory. Here it is the root. */
function doubtAboutRoot(entry: string, { cwd, tops }: Disk): string | undefined {
  const first = topOf(entry);
  if (first === undefined || first === "**" || tops.has(first)) return undefined;
  const fixed = entry.replace(/[^/]*\*.*/s, "");
  const isMisplaced = first.includes("*")
    ? !entry.includes("/", 1)
    : !exists(fixed) && (!exists(`/${first}`) || exists(path.join(cwd, fixed)));
  if (!isMisplaced || cwd === "/") return undefined;
  return `a leading "/" is the root of the file system. Did you mean ${shown(`.${entry}`)}?`;
}

function doubtAboutEntry(key: string, entry: string, disk: Disk): string | undefined {
  const { cwd } = disk;
  const wanted = problemWith("deny", key, entry);
  if (wanted !== undefined) return `each alternative must be ${wanted}.`;
  switch (familyOf(key)) {
    case "fs":
      return doubtAboutPath(cwd, entry) ?? doubtAboutRoot(entry, disk);
    case "process":
      return /^[^\s/]+ +\S/.test(entry)
        ? `arguments are not judged. Did you mean ${shown(entry.replace(/ .*/s, ""))}?`
        : doubtAboutPath(cwd, entry);
    case "env":
      return doubtAboutName(entry);
    default:
      // A custom target may be any text.
      return /^\s|\s$|^\w+(,\w+)+$/.test(entry) ? doubtAboutName(entry) : undefined;
  }
}

function doubtsAboutList(
  verb: "deny" | "hide",
  key: string,
  entries: readonly string[],
  disk: Disk,
  place: (at: number) => string,
): string[] {
  return entries.flatMap((entry, at) => {
    const others = alternatives(entry) ?? [];
    for (const one of others.length > 0 ? others : [entry]) {
      const found = doubtAboutEntry(key, one, disk);
      if (found) return [`${place(at)}: ${shown(one)} may ${verb} nothing: ${found}`];
    }
    return [];
  });
}

/** One sentence or two for each doubtful deny or hidden path, with its place and its likely meaning. */
export function doubtsAbout(
  { allow, deny, hide = [] }: CheckedGrant,
  around: Surroundings,
): string[] {
  const { cwd, held, place = placeInGrant } = around;
  const allowed = Object.keys(allow);
  const known = [...allowed, ...held].filter((name) => name !== "*");
  const entries = Object.values(allow).flatMap((targets) => (targets === true ? [] : targets));
  const disk = { cwd, tops: new Set(entries.map(topOf)) };
  const denied = Object.entries(deny).flatMap(([key, targets]) => {
    const doubt = doubtAboutKey(key, allowed, known);
    if (doubt) return [`${place("deny", key)} may deny nothing: ${doubt}`];
    if (targets === true) return [];
    return doubtsAboutList("deny", key, targets, disk, (at) => place("deny", key, at));
  });
  return [...denied, ...doubtsAboutList("hide", "fs", hide, disk, (at) => place("hide", at))];
}
