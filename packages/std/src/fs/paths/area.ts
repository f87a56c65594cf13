import type { Reach } from "../resolve/located.js";
import { match, type Pattern } from "./pattern.js";
import { rules } from "./rules.js";

/** What a path scope admits, as plain data. Every path in it is resolved already. */
export interface Area {
  readonly name: string;
  readonly root: string;
  /** Excepted, with all that is below them. */
  readonly closed: readonly string[];
  readonly patterns: readonly Pattern[];
  /** Nothing below `root` belongs to the scope. */
  readonly alone: boolean;
}

/** Asked only when a pattern for directories matches the last name of a path. */
type IsDirectory = (real: string) => boolean;

function matches(pattern: Pattern, real: string, isDirectory: IsDirectory): boolean {
  if (!rules.mayContain(pattern.base, real)) return false;
  const base = rules.comparable(pattern.base);
  const start = base[base.length - 1] === "/" ? base.length : base.length + 1;
  const found = match(pattern.names, rules.comparable(real), start);
  return found === "whole" ? !pattern.onlyDirectories || isDirectory(real) : found === "parent";
}

/** Whether a real path is an exception, or is in one. */
export function isExcepted(area: Area, real: string, isDirectory: IsDirectory): boolean {
  const { closed, patterns } = area;
  for (let i = 0; i < closed.length; i++)
    if (rules.mayContain(closed[i] as string, real)) return true;
  for (let i = 0; i < patterns.length; i++)
    if (matches(patterns[i] as Pattern, real, isDirectory)) return true;
  return false;
}

/**
 * Whether a call may reach this far at a real path. A `tree` may still hold a pattern's match, so
 * a call that moves or removes one also asks about each entry.
 */
export function admits(area: Area, real: string, reach: Reach, isDirectory: IsDirectory): boolean {
  const { root, closed, patterns, alone } = area;
  if (!rules.contains(root, real) || isExcepted(area, real, isDirectory)) return false;
  if (reach === "itself" || reach === "directory") return !alone || rules.contains(real, root);
  // Moving or replacing what holds an exception would give its content another name.
  for (let i = 0; i < closed.length; i++)
    if (rules.mayContain(real, closed[i] as string)) return false;
  if (reach !== "link") return !alone || (reach === "file" && rules.contains(real, root));
  for (let i = 0; i < patterns.length; i++)
    if (rules.mayContain(real, (patterns[i] as Pattern).base)) return false;
  // A link in the scope's own place would move every scope that is made from that path later.
  return !alone && !rules.contains(real, root);
}
