// How the command writes a path into a flag or a grant.
import { lstatSync, realpathSync, type Stats } from "node:fs";
import { homedir, tmpdir } from "node:os";
import path from "node:path";
import { native } from "@capward/std/internal";
import { quoted } from "./text.js";

export function contains(directory: string, target: string): boolean {
  return target === directory || target.startsWith(directory === "/" ? "/" : `${directory}/`);
}

/** Nearest first. */
export function ancestorsOf(target: string): string[] {
  const parent = path.dirname(target);
  return parent === target ? [] : [parent, ...ancestorsOf(parent)];
}

export function statsOf(target: string): Stats | undefined {
  try {
    return lstatSync(native(target));
  } catch {
    return undefined;
  }
}

function real(directory: () => string): string {
  try {
    return realpathSync(directory());
  } catch {
    return "/";
  }
}

let known: { readonly home: string; readonly temporary: string } | undefined;
const places = (): NonNullable<typeof known> =>
  (known ??= { home: real(homedir), temporary: real(tmpdir) });

export function holdsHome(directory: string): boolean {
  return contains(directory, places().home);
}

/** The rest of a path that is below the home directory. */
export function belowHome(target: string): string | undefined {
  const { home } = places();
  return target !== home && contains(home, target) ? path.relative(home, target) : undefined;
}

/** Whether a directory holds much that has nothing to do with the command. */
export function isBroad(directory: string): boolean {
  const cwd = process.cwd();
  if (holdsHome(directory) || directory === places().temporary) return true;
  if (contains(cwd, directory) && !holdsHome(cwd)) return false;
  const parent = path.dirname(directory);
  const isSettings = parent === places().home && path.basename(directory).startsWith(".");
  return parent === "/" || isSettings || contains(directory, cwd);
}

/** The nearest path that a grant can name: it takes no "*", and no bytes that are not UTF-8. */
export function nameable(target: string): string {
  const below = contains(process.cwd(), target) ? path.relative(process.cwd(), target) : target;
  return below.includes("*") || !below.isWellFormed() ? nameable(path.dirname(target)) : target;
}

/** Relative to the working directory if it is inside it. */
export function written(target: string): string {
  if (!contains(process.cwd(), target) || process.cwd() === "/") return target;
  const relative = path.relative(process.cwd(), target) || ".";
  return /^[-~]/.test(relative) ? `./${relative}` : relative;
}

/** The path as one word for a shell. */
export function shellPath(target: string): string {
  const relative = written(target);
  const rest = relative === target && places().home !== "/" ? belowHome(target) : undefined;
  return rest === undefined ? quoted(relative) : `~/${quoted(rest)}`;
}
