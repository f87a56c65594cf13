import type { Dirent } from "node:fs";
import { ambient, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { codeOf, restated } from "../call/errors.js";
import { child } from "../paths/rules.js";
import { fromBytes, native } from "../paths/text.js";
import type { Place } from "./place.js";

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
      entries = yield* ambient<Dirent<Buffer>[]>(call.sync, "readdir", native(held.via), {
        encoding: "buffer",
        withFileTypes: true,
      });
    } catch (error) {
      if (/^(ENOENT|ENOTDIR|ELOOP)$/.test(codeOf(error) ?? "")) return;
      throw restated(error, directory.written, undefined, "scandir");
    }
    for (const found of entries) {
      const name = fromBytes(found.name);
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
