// Turns the entries of `except` and `hide` into exclusions.
import path from "node:path";
import { CapError } from "@capward/core";
import { shown, warn } from "../../warning.js";
import { now } from "../call/ambient.js";
import { leadsTo } from "../resolve/lead.js";
import { alternatives, FEWER_ALTERNATIVES } from "./braces.js";
import { doubtAboutPath } from "./doubts.js";
import {
  exclusion,
  isExcluded,
  joined,
  type ExclusionKind,
  type Exclusions,
} from "./exclusions.js";
import { parsePattern } from "./pattern.js";
import { child, rules } from "./rules.js";

const malformed = (kind: ExclusionKind, wanted: string, entry: string): CapError =>
  CapError.argument(`An entry of ${kind}`, wanted, entry);

/** A path is closed under its own name, and under the name that it leads to now. */
function closedPaths(root: string, entry: string): string[] {
  const full = path.resolve(root, entry);
  const named = now(leadsTo(true, full, false));
  if (!rules.contains(root, full) && !rules.contains(root, named[0])) return [];
  return [full, ...named, ...now(leadsTo(true, full))].filter((one) => rules.contains(root, one));
}

/** The directories before the first wildcard are a path too, which may be absolute or a link. */
function patternsOf(kind: ExclusionKind, root: string, entry: string): Exclusions {
  const line = rules.sep === "/" ? entry : entry.replaceAll(rules.sep, "/");
  const from = entry.startsWith(child(root, "")) ? root.length : 0;
  const cut = line.lastIndexOf("/", from + line.slice(from).search(/[*?\\]/)) + 1;
  const [head, tail] = [line.slice(0, cut), line.slice(cut)];
  if (line.startsWith("!")) throw malformed(kind, 'a pattern without a leading "!"', entry);
  if (tail.split("/").includes(".."))
    throw malformed(kind, 'a pattern without ".." after a "*"', entry);
  if (head === "") return [exclusion(kind, root, parsePattern(rules.comparable(line)))];
  // A leading slash is the scope's directory, and may also start a path into that directory.
  const bases = [...closedPaths(root, `./${head}`), ...closedPaths(root, head)];
  const pattern = parsePattern(`/${rules.comparable(tail)}`);
  return [...new Set(bases)].map((base) => exclusion(kind, base, pattern));
}

/** What one entry leaves out, with its braces taken as plain. Nothing, if it lies outside `root`. */
export function exceptedBy(
  root: string,
  entry: string,
  kind: ExclusionKind = "except",
): Exclusions {
  const patterns = entry.includes("*") ? patternsOf(kind, root, entry) : [];
  // A pattern's own text is a path as well, which the pattern nearly always covers.
  const isDirectory = (): boolean => entry.endsWith("/");
  const closed = closedPaths(root, entry).filter((one) => !isExcluded(patterns, one, isDirectory));
  return [...closed.map((one) => exclusion(kind, one)), ...patterns];
}

export function exceptions(
  root: string,
  entries: readonly string[],
  kind: ExclusionKind = "except",
): Exclusions {
  const doubts: string[] = [];
  const read = entries.map((entry) => {
    const others = alternatives(entry);
    if (!others) throw malformed(kind, FEWER_ALTERNATIVES, entry);
    const found = joined([entry, ...others].map((one) => exceptedBy(root, one, kind)));
    if (found.length === 0) throw malformed(kind, "a path inside the directory", entry);
    for (const one of others.length > 0 ? others : [entry]) {
      const doubt = doubtAboutPath(root, one);
      if (doubt) doubts.push(`In ${kind}, ${shown(one)} may leave out nothing: ${doubt}`);
    }
    return found;
  });
  warn(doubts);
  return joined(read);
}
