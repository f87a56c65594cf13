// Turns the entries of `except` into the data of an area.
import path from "node:path";
import { CapError } from "@capward/core";
import { now } from "../call/ambient.js";
import { leadsTo } from "../resolve/lead.js";
import { isExcepted, type Area } from "./area.js";
import { parsePattern, type Pattern } from "./pattern.js";
import { child, rules } from "./rules.js";

const malformed = (wanted: string, entry: string): CapError =>
  CapError.argument("An entry of except", wanted, entry);

/** A path is closed under its own name, and under the name that it leads to now. */
function closedPaths(root: string, entry: string): string[] {
  const full = path.resolve(root, entry);
  const named = now(leadsTo(true, full, false));
  if (!rules.contains(root, full) && !rules.contains(root, named[0])) return [];
  return [full, ...named, ...now(leadsTo(true, full))].filter((one) => rules.contains(root, one));
}

/** The directories before the first wildcard are a path too, which may be absolute or a link. */
function patternsOf(root: string, entry: string): Pattern[] {
  const line = rules.sep === "/" ? entry : entry.replaceAll(rules.sep, "/");
  const from = entry.startsWith(child(root, "")) ? root.length : 0;
  const cut = line.lastIndexOf("/", from + line.slice(from).search(/[*?\\]/)) + 1;
  const [head, tail] = [line.slice(0, cut), line.slice(cut)];
  if (line.startsWith("!")) throw malformed('a pattern without a leading "!"', entry);
  if (tail.split("/").includes("..")) throw malformed('a pattern without ".." after a "*"', entry);
  if (head === "") return [parsePattern(root, rules.comparable(line))];
  // A leading slash is the scope's directory, and may also start a path into that directory.
  const bases = [...closedPaths(root, `./${head}`), ...closedPaths(root, head)];
  return [...new Set(bases)].map((base) => parsePattern(base, `/${rules.comparable(tail)}`));
}

export function exceptions(
  root: string,
  entries: readonly string[],
): Pick<Area, "closed" | "patterns"> {
  const read = entries.map((entry) => {
    const patterns = entry.includes("*") ? patternsOf(root, entry) : [];
    const paths = closedPaths(root, entry);
    if (paths.length + patterns.length === 0) throw malformed("a path inside the directory", entry);
    // A pattern's own text is a path as well, which the pattern nearly always covers.
    const area = { name: "", root, closed: [], patterns, alone: false };
    const isDirectory = (): boolean => entry.endsWith("/");
    return { patterns, closed: paths.filter((one) => !isExcepted(area, one, isDirectory)) };
  });
  return {
    closed: [...new Set(read.flatMap((one) => one.closed))],
    patterns: read.flatMap((one) => one.patterns),
  };
}
