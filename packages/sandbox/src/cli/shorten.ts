// Turns many paths into a few that hold them all.
import { ancestorsOf, isBroad } from "./paths.js";

/** This many entries of one directory are written as the directory. */
const MIN_SIBLINGS = 4;
const MAX_PATHS = 12;

export function outermost(paths: Iterable<string>): string[] {
  const all = new Set(paths);
  return [...all].filter((one) => !ancestorsOf(one).some((above) => all.has(above))).sort();
}

/** The directories that hold at least `least` of the paths, deepest first. */
function commonAncestors(
  paths: readonly string[],
  above: (one: string) => string[],
  least: number,
  mayName: (directory: string) => boolean,
): string[] {
  const counts = new Map<string, number>();
  for (const one of paths.flatMap(above)) counts.set(one, (counts.get(one) ?? 0) + 1);
  return [...counts.keys()]
    .filter((one) => (counts.get(one) ?? 0) >= least && mayName(one))
    .sort((a, b) => depthOf(b) - depthOf(a));
}

const depthOf = (target: string): number => target.split("/").length;

export function shortened(
  given: Iterable<string>,
  mayName = (directory: string): boolean => !isBroad(directory),
): string[] {
  let paths = outermost(given);
  for (;;) {
    let wider = commonAncestors(
      paths,
      (one) => ancestorsOf(one).slice(0, 1),
      MIN_SIBLINGS,
      mayName,
    );
    if (wider.length === 0 && paths.length > MAX_PATHS)
      wider = commonAncestors(paths, ancestorsOf, 2, mayName);
    const [deepest] = wider;
    if (deepest === undefined) return paths;
    paths = outermost([...paths, ...wider.filter((one) => depthOf(one) === depthOf(deepest))]);
  }
}
