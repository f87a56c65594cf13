import type { Dirent } from "node:fs";
import { CapError } from "@capward/core";
import { IS_BUN, IS_DENO } from "../../runtime.js";
import { ambient, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { codeOf, restated } from "../call/errors.js";
import { child } from "../paths/rules.js";
import { fromBytes, native } from "../paths/text.js";
import type { Held } from "./holder.js";
import type { Place } from "./place.js";

/** Names as bytes. Bun gives no types with those. */
export const LISTING: object = { encoding: IS_BUN ? "utf8" : "buffer", withFileTypes: true };

/** The name of an entry that was listed with `LISTING`. */
export function entryName(found: Dirent<Buffer>): string {
  const name = fromBytes(found.name);
  // Both lose the bytes. The entry would seem to have gone, and what is below it would not be checked.
  if ((IS_BUN || IS_DENO) && name.includes("\uFFFD"))
    throw new CapError(
      "ERR_CAP_UNSUPPORTED",
      "In Bun and Deno, a tree with a name that is not UTF-8 cannot be checked.",
    );
  return name;
}

export type Visit = (place: Place, found: Dirent<Buffer>) => Task<void>;

/**
 * Holds a directory that has been judged. If it has gone, or a link has taken its place, there is
 * nothing to hold.
 */
export function* holdDirectory(call: Call, directory: Place): Task<Held | undefined> {
  try {
    const held = yield* call.hold(child(directory.via, ""));
    return held.real === directory.real ? held : undefined;
  } catch (error) {
    return ifGone(error, directory);
  }
}

function ifGone(error: unknown, directory: Place): undefined {
  if (/^(ENOENT|ENOTDIR|ELOOP)$/.test(codeOf(error) ?? "")) return undefined;
  throw restated(error, directory.written, undefined, "scandir");
}

/** The entry `name` of a directory, by way of `via`. */
export function inside(directory: Place, name: string, via = directory.via): Place {
  return {
    written: child(directory.written, name),
    real: child(directory.real, name),
    via: child(via, name),
    failure: undefined,
  };
}

/** Visits each entry of a directory that has been judged, if it is still there. */
export function* eachEntry(call: Call, directory: Place, visit: Visit): Task<void> {
  const mark = call.mark();
  try {
    const held = yield* holdDirectory(call, directory);
    if (!held) return;
    let entries;
    try {
      entries = yield* ambient<Dirent<Buffer>[]>(call.sync, "readdir", native(held.via), LISTING);
    } catch (error) {
      return ifGone(error, directory);
    }
    for (const found of entries) yield* visit(inside(directory, entryName(found), held.via), found);
  } finally {
    call.releaseTo(mark);
  }
}

/**
 * Shows `see` everything below a directory, without following links. It holds one directory at a
 * time, so depth costs no descriptors. A link swapped in on the way shows in the real path.
 */
export function* eachBelow(
  call: Call,
  top: Place,
  see: (place: Place, found: Dirent<Buffer>) => void,
): Task<void> {
  const directories = [top];
  for (const directory of directories) {
    // oxlint-disable-next-line require-yield -- this visit waits for nothing
    yield* eachEntry(call, directory, function* (place, found) {
      see(place, found);
      if (found.isDirectory()) directories.push(inside(directory, entryName(found)));
    });
  }
}
