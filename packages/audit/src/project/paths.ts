import { realpathSync, statSync } from "node:fs";
import { relative, sep } from "node:path";

/** A file of types alone. */
export const DECLARATION: RegExp = /\.d\.[cm]?ts$/;

export function isWithin(directory: string, path: string): boolean {
  return (
    path === directory || path.startsWith(directory.endsWith(sep) ? directory : directory + sep)
  );
}

/** The way from `directory` to `path`, with forward slashes; "." if they are the same. */
export function shownPath(directory: string, path: string): string {
  const way = path.startsWith(directory + sep)
    ? path.slice(directory.length + 1)
    : relative(directory, path);
  return way.replaceAll(sep, "/") || ".";
}

/** Where a path leads, or undefined if it is missing, a broken link or a cycle of links. */
export function follow(path: string): { path: string; isDirectory: boolean } | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats && { path: realpathSync.native(path), isDirectory: stats.isDirectory() };
  } catch {
    return undefined;
  }
}
