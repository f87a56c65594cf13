import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Ignore } from "ignore";
import { ignore } from "../libraries.js";
import { shownPath } from "./paths.js";
import { readText } from "./read-text.js";

/** The rules of one .gitignore. */
interface Layer {
  readonly directory: string;
  readonly rules: Ignore;
}

export type PathMatcher = (path: string, isDirectory: boolean) => boolean;

function compile(patterns: string | readonly string[] | Ignore): Ignore {
  return ignore().default({ ignorecase: false, allowRelativePaths: true }).add(patterns);
}

function ownLayer(directory: string): Layer[] {
  const path = join(directory, ".gitignore");
  try {
    return existsSync(path) ? [{ directory, rules: compile(readText(path)) }] : [];
  } catch {
    // Without its rules more is audited, never less.
    return [];
  }
}

/** Layers run from the deepest, whose word is final. */
function hides(layers: readonly Layer[], path: string, isDirectory: boolean): boolean {
  for (const { directory, rules } of layers) {
    const { ignored, unignored } = rules.test(
      shownPath(directory, path) + (isDirectory ? "/" : ""),
    );
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** The layers inside a directory that is not hidden, though an outer layer alone might hide it. */
function enter(outer: readonly Layer[], path: string): Layer[] {
  const kept = outer.map((layer) => {
    if (!hides([layer], path, true)) return layer;
    const literal = shownPath(layer.directory, path).replace(/[\\*?[\]]/g, "\\$&");
    return { directory: layer.directory, rules: compile(layer.rules).add(`!/${literal}/`) };
  });
  return [...ownLayer(path), ...kept];
}

/** Tells whether a .gitignore in `root` or below it hides a path inside `root`. */
export function gitignored(root: string): PathMatcher {
  const known = new Map<string, readonly Layer[] | "hidden">([[root, ownLayer(root)]]);
  function layersIn(directory: string): readonly Layer[] | "hidden" {
    let layers = known.get(directory);
    if (layers === undefined) {
      const outer = layersIn(dirname(directory));
      layers =
        outer === "hidden" || hides(outer, directory, true) ? "hidden" : enter(outer, directory);
      known.set(directory, layers);
    }
    return layers;
  }
  return (path, isDirectory) => {
    const layers = layersIn(isDirectory ? path : dirname(path));
    return layers === "hidden" || (!isDirectory && hides(layers, path, false));
  };
}

/** Tells whether the patterns match a path. A hoisted dependency matches as if it were in `root`. */
export function excluded(root: string, patterns: readonly string[]): PathMatcher {
  if (patterns.length === 0) return () => false;
  const rules = compile(patterns.map((pattern) => pattern.replace(/^(!?)\.\//, "$1/")));
  return (path, isDirectory) => {
    const file = shownPath(root, path).replace(/^(\.\.(\/|$))+/, "");
    return file !== "" && file !== "." && rules.ignores(isDirectory ? `${file}/` : file);
  };
}
