// Where a result stands, as GitHub's code scanning identifies it.
import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { shownPath } from "../project/paths.js";
import { readText } from "../project/read-text.js";

/** The way from the repository's root to a directory; "." if it is in no repository. */
export function folderInRepository(directory: string): string {
  const real = realpathSync.native(directory);
  for (let at = real; ; at = dirname(at)) {
    // In a worktree or a submodule, .git is a file.
    if (existsSync(join(at, ".git"))) return shownPath(at, real);
    if (at === dirname(at)) return ".";
  }
}

const WINDOW = 100;

/**
 * Gives each line's `primaryLocationLineHash`, the one fingerprint that GitHub reads. It must equal
 * what GitHub's upload action computes, or alerts that were dismissed would open again: a
 * polynomial hash of the next 100 characters that are no space or tab, and a count of equal ones.
 */
export function lineHashes(text: string): (line: number) => string | undefined {
  const dense = `${text.replace(/\r\n?/g, "\n").replace(/[ \t]/g, "")}\uffff`;
  const seen = new Map<string, number>();
  const lines: [string, number][] = [];
  let start = 0;
  do {
    const window = dense.slice(start, start + WINDOW);
    const count = (seen.get(window) ?? 0) + 1;
    seen.set(window, count);
    lines.push([window, count]);
    start = dense.indexOf("\n", start) + 1;
  } while (start > 0);
  return (line) => {
    const [window, count] = lines[line - 1] ?? [];
    if (window === undefined) return undefined;
    let hash = 0n;
    for (let i = 0; i < WINDOW; i++)
      hash = BigInt.asUintN(64, hash * 37n + BigInt(window.charCodeAt(i) || 0));
    return `${hash.toString(16)}:${count}`;
  };
}

/** Findings come sorted by file, so only the last file is kept. */
export function lineHashesIn(
  directory: string,
): (file: string, line: number) => string | undefined {
  let last: { file: string; hashOf?: ReturnType<typeof lineHashes> } | undefined;
  return (file, line) => {
    if (last?.file !== file) {
      last = { file };
      try {
        last.hashOf = lineHashes(readText(join(directory, file)));
      } catch {
        // An addon may be too large to read. Its result gets the audit's own fingerprint.
      }
    }
    return last.hashOf?.(line);
  };
}
