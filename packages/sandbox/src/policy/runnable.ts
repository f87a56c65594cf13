// The owner cannot start a program for a child, so the kernel must be able to read and run the
// programs in a tree that has exceptions. This finds the parts where that can start no exception.
import { closeSync, constants, lstatSync, openSync, readSync } from "node:fs";
import { child, hasPatterns, holdsExcludedPath, isExcluded, native } from "@capward/std/internal";
import { Pacer, tryListing } from "../files/listing.js";
import { throwIfShortage } from "../kernel/shortage.js";
import type { Tree } from "./kernel-policy.js";

/** What lies beyond this many entries is not searched, and its programs do not start. */
const MAX_ENTRIES = 250_000;

/** A script is no concern: its interpreter has to open it, and is refused. */
function isProgram(path: string): boolean {
  try {
    if (!(lstatSync(native(path)).mode & 0o111)) return false;
    const fd = openSync(native(path), constants.O_NONBLOCK | constants.O_NOFOLLOW);
    try {
      const start = Buffer.alloc(4);
      readSync(fd, start);
      return start.toString("latin1") === "\x7fELF";
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    throwIfShortage(error);
    return true;
  }
}

/** The largest parts of the tree that hold no excepted program. */
export async function runnableParts({ root, exclusions }: Tree, cwd: string): Promise<string[]> {
  const isAnywhere = hasPatterns(exclusions);
  const leadsToException = (path: string): boolean =>
    isAnywhere || holdsExcludedPath(exclusions, path);
  const pacer = new Pacer();
  const parts: string[] = [];
  let room = MAX_ENTRIES;

  /** Whether all of the directory is clean. If it is not, its clean entries become parts. */
  async function search(directory: string, isClosed: boolean): Promise<boolean> {
    if (!isClosed && !leadsToException(directory)) return true;
    const entries = room > 0 ? tryListing(directory) : undefined;
    if (!entries) return false;
    room -= entries.length;
    await pacer.yieldIfDue();
    const clean: string[] = [];
    let isClean = true;
    for (const { name, kind } of entries) {
      const path = child(directory, name);
      const isOut = isClosed || isExcluded(exclusions, path, () => kind === "tree");
      if (
        kind === "tree" ? !(await search(path, isOut)) : kind === "file" && isOut && isProgram(path)
      )
        isClean = false;
      else if (!isOut && kind !== "link") clean.push(path);
    }
    if (!isClean) for (const path of clean) parts.push(path);
    return isClean;
  }

  // A pattern can match anywhere, and searching every disk would take minutes.
  const top = root === "/" && isAnywhere ? cwd : root;
  if (isExcluded(exclusions, top, () => true)) return [];
  const isWhole = !lstatSync(native(top)).isDirectory() || (await search(top, false));
  return isWhole ? [top] : parts;
}
