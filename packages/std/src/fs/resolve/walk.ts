import type { Dirent } from "node:fs";
import { CapError } from "@capward/core";
import { IS_BUN, IS_DENO } from "../../runtime.js";
import { ambient, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { codeOf, restated } from "../call/errors.js";
import { child } from "../paths/rules.js";
import { fromBytes, native } from "../paths/text.js";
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
 * Visits each entry of a directory that has been judged. If the directory has gone, or a link has
 * taken its place, there is nothing to visit.
 */
export function* eachEntry(call: Call, directory: Place, visit: Visit): Task<void> {
  const mark = call.mark();
  try {
    let held, entries;
    try {
      held = yield* call.hold(child(directory.via, ""));
      if (held.real !== directory.real) return;
      entries = yield* ambient<Dirent<Buffer>[]>(call.sync, "readdir", native(held.via), LISTING);
    } catch (error) {
      if (/^(ENOENT|ENOTDIR|ELOOP)$/.test(codeOf(error) ?? "")) return;
      throw restated(error, directory.written, undefined, "scandir");
    }
    for (const found of entries) {
      const name = entryName(found);
      yield* visit(
        {
          written: child(directory.written, name),
          real: child(held.real, name),
          via: child(held.via, name),
          failure: undefined,
        },
        found,
      );
    }
  } finally {
    call.releaseTo(mark);
  }
}

/** Shows `see` everything below a directory, without following links. */
export function eachBelow(
  call: Call,
  directory: Place,
  see: (place: Place, found: Dirent<Buffer>) => void,
): Task<void> {
  return eachEntry(call, directory, function* (place, found) {
    see(place, found);
    if (found.isDirectory()) yield* eachBelow(call, place, see);
  });
}
