// What an entry under "process" denies: programs, and the files from which a worker may start.
import path from "node:path";
import { findProgram } from "../subprocess/find-unchecked.js";
import { from, namesOf } from "./paths.js";

/** A bare name denies that name in any directory. A path also denies all that is below it. */
export function deniedFiles(cwd: string, entry: string): string[] {
  const found = findProgram(entry, cwd);
  const named =
    path.basename(entry) === entry
      ? [`*${path.sep}${entry}`]
      : namesOf(from(cwd, entry)).flatMap((one) => [one, path.join(one, "*")]);
  return [...named, ...(found ? [found.entry, found.real] : [])];
}

/** False for a plain command such as "curl", for whose sake no worker should lose `execArgv`. */
export function mayNameWorker(cwd: string, entry: string): boolean {
  if (/\.[cm]?[jt]sx?$/i.test(entry)) return true;
  return path.basename(entry) !== entry && !findProgram(entry, cwd);
}
