// What an area leaves out. Only this file looks inside an exclusion. Whether a path is left out
// never depends on the kind, so every kind is refused, and kept from the kernel, alike.
import path from "node:path";
import { match, textIn, type Pattern } from "./pattern.js";
import { linuxRules, rules } from "./rules.js";

/** Why something is left out. A kind may decide how a refusal looks, never whether there is one. */
export type ExclusionKind = "except" | "hide";

/** Plain data, since workers are sent it. What it matches is left out with all that is below it. */
export interface Exclusion {
  readonly kind: ExclusionKind;
  /** A real path: the one that is left out, or the directory at which the pattern starts. */
  readonly base: string;
  readonly pattern: Pattern | undefined;
}

export type Exclusions = readonly Exclusion[];

/** Asked only when a pattern for directories matches the last name of a path. */
export type IsDirectory = (real: string) => boolean;

export function exclusion(kind: ExclusionKind, base: string, pattern?: Pattern): Exclusion {
  return { kind, base, pattern };
}

/** One list, in which no path is repeated. */
export function joined(lists: readonly Exclusions[]): Exclusions {
  const keyed = lists
    .flat()
    .map((one) => [one.pattern ? one : `${one.kind} ${one.base}`, one] as const);
  return [...new Map(keyed).values()];
}

function covers({ base, pattern }: Exclusion, real: string, isDirectory: IsDirectory): boolean {
  if (!rules.mayContain(base, real)) return false;
  if (!pattern) return true;
  const top = rules.comparable(base);
  const start = top.endsWith("/") ? top.length : top.length + 1;
  const found = match(pattern.names, rules.comparable(real), start);
  return found === "whole" ? !pattern.onlyDirectories || isDirectory(real) : found === "parent";
}

/** The kind of exclusion that a real path is, or is in. Where both match, it is `except`. */
export function excludedAs(
  all: Exclusions,
  real: string,
  isDirectory: IsDirectory,
): ExclusionKind | undefined {
  let kind: ExclusionKind | undefined;
  for (const one of all) {
    if (one.kind === kind || !covers(one, real, isDirectory)) continue;
    if (one.kind === "except") return "except";
    kind = one.kind;
  }
  return kind;
}

export function hasHidden(all: Exclusions): boolean {
  return all.some(({ kind }) => kind === "hide");
}

export function isExcluded(all: Exclusions, real: string, isDirectory: IsDirectory): boolean {
  return excludedAs(all, real, isDirectory) !== undefined;
}

/**
 * A test that is true of every excluded path, and of few others. It only searches for text, so it
 * is quick even before the engine has optimised anything.
 */
export function roughlyExcluded(all: Exclusions): (real: string) => boolean {
  // Elsewhere a name has other spellings.
  if (rules !== linuxRules) return () => all.length > 0;
  const texts = [...new Set(all.map(({ base, pattern }) => (pattern ? textIn(pattern) : base)))];
  return (real) => texts.some((text) => real.includes(text));
}

export function hasPatterns(all: Exclusions): boolean {
  return all.some(({ pattern }) => pattern);
}

/** Whether a path that is left out by name is at `real` or below it. */
export function holdsExcludedPath(all: Exclusions, real: string): boolean {
  return all.some(({ base, pattern }) => !pattern && rules.mayContain(real, base));
}

/** Whether an exclusion, by name or by pattern, starts at `real` or below it. */
export function holdsExclusion(all: Exclusions, real: string): boolean {
  return all.some(({ base }) => rules.mayContain(real, base));
}

/** Whether an exclusion starts in the tree at `root`, or above it. No pattern is tried. */
export function meetsTree(all: Exclusions, root: string): boolean {
  return all.some(({ base }) => rules.mayContain(root, base) || rules.mayContain(base, root));
}

/** Whether something that is left out may lie in the tree at `root`, or hold it. */
export function mayMatchIn(all: Exclusions, root: string, alone: boolean): boolean {
  return all.some(({ kind, base, pattern }) => {
    if (rules.mayContain(root, base)) return true;
    if (!rules.mayContain(base, root)) return false;
    if (!pattern) return true;
    // The levels down to the root are known, so they can be tried now.
    const depth = path.relative(base, root).split(rules.sep).length;
    const anyDepth = pattern.names.indexOf("**");
    const known = anyDepth < 0 ? depth : Math.min(depth, anyDepth);
    const names = alone ? pattern.names : pattern.names.slice(0, known);
    const shortened = exclusion(kind, base, { ...pattern, names });
    return names.length === 0 || covers(shortened, root, () => true);
  });
}
