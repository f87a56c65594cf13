import type { Stats } from "node:fs";
import type { Options } from "../../options.js";
import { ambient, type Task } from "../call/ambient.js";
import { reached, type Call } from "../call/call.js";
import { codeOf, fsError } from "../call/errors.js";
import { WRITE } from "../call/flags.js";
import { throwIfShortage } from "../call/shortage.js";
import { native } from "../paths/text.js";
import { entry, unfollowed } from "../resolve/locate.js";
import { at, type Place } from "../resolve/place.js";
import { eachBelow, eachEntry, entryName, holdDirectory, inside } from "../resolve/walk.js";
import { fileOptions } from "./file-options.js";
import { rmdirOne } from "./single.js";

const NOT_EMPTY = /^(ENOTEMPTY|EEXIST|EPERM)$/;
const WORTH_RETRYING = /^(EBUSY|EMFILE|ENFILE|ENOTEMPTY|EPERM)$/;

/** Neither system call follows a link, so a wrong `isDirectory` can only make this fail. */
function* removeOne(call: Call, place: Place, isDirectory: boolean): Task<void> {
  try {
    yield* call.act([place.written], isDirectory ? "rmdir" : "unlink", native(place.via));
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
  }
}

/** Removes an entry, or gives `false` for a directory that must be emptied first. */
function* tryRemoving(call: Call, place: Place, isDirectory: boolean): Task<boolean> {
  try {
    yield* removeOne(call, place, isDirectory);
    return true;
  } catch (error) {
    if (isDirectory && NOT_EMPTY.test(codeOf(error) ?? "")) return false;
    throw error;
  }
}

function* removeEmptied(call: Call, parent: Place, name: string): Task<void> {
  const held = yield* holdDirectory(call, parent);
  if (held) yield* removeOne(call, inside(parent, name, held.via), true);
}

/** Holds one directory at a time, so depth costs no descriptors. */
function* remove(call: Call, top: Place, isDirectory: boolean): Task<void> {
  if (yield* tryRemoving(call, top, isDirectory)) return;
  const directories = [top];
  const emptied: [parent: Place, name: string][] = [];
  for (const directory of directories) {
    yield* eachEntry(call, directory, function* (inner, found) {
      call.authorize(at(inner, WRITE));
      if (yield* tryRemoving(call, inner, found.isDirectory())) return;
      directories.push(inside(directory, entryName(found)));
      emptied.push([directory, entryName(found)]);
    });
  }
  for (const [parent, name] of emptied.reverse())
    yield* call.step(removeEmptied(call, parent, name));
  yield* removeOne(call, top, true);
}

function* retrying(call: Call, options: Options, attempt: () => Task<void>): Task<void> {
  const { maxRetries = 0, retryDelay = 100 } = options as {
    maxRetries?: number;
    retryDelay?: number;
  };
  for (let retries = 1; ; retries++) {
    try {
      return yield* attempt();
    } catch (error) {
      if (!(retries <= maxRetries) || !WORTH_RETRYING.test(codeOf(error) ?? "")) throw error;
    }
    call.endTurn();
    if (call.sync)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, retries * retryDelay || 0);
    else yield new Promise((resolve) => setTimeout(resolve, retries * retryDelay));
  }
}

export function* rm(call: Call, path: unknown, given: unknown): Task<void> {
  const options = fileOptions(given);
  if (call.isUnscoped(WRITE, path)) return yield* ambient<void>(call.sync, "rm", path, options);
  const { force, recursive } = options;
  const written = call.begin(WRITE, path);
  const [seen, place] = [yield* unfollowed(call, written), yield* entry(call, written)];
  const accesses =
    place.real === seen.real ? at(seen, WRITE) : [...at(seen, WRITE), ...at(place, WRITE)];
  call.foresee(accesses);

  let isDirectory: boolean;
  try {
    isDirectory = (yield* call.act<Stats>(
      [written],
      "lstat",
      reached(seen, "lstat"),
    )).isDirectory();
  } catch (error) {
    throwIfShortage(error);
    call.authorize(accesses);
    if (force && codeOf(error) === "ENOENT") return;
    throw error;
  }
  if (isDirectory && recursive) {
    // A refusal must come before the first removal.
    call.foresee(at(place, WRITE, "tree"));
    try {
      yield* eachBelow(call, place, ({ real }) =>
        call.foresee(at({ real, written, failure: undefined }, WRITE)),
      );
    } catch (error) {
      // An empty directory can be removed without being listed.
      if (codeOf(error) !== "EACCES") throw error;
    }
  }
  call.authorize(accesses);
  if (isDirectory && !recursive)
    throw fsError("ERR_FS_EISDIR", "Path is a directory", "rm", written);
  reached(place, "lstat");
  yield* retrying(call, options, () => remove(call, place, isDirectory));
}

export function* rmdir(call: Call, path: unknown, given: unknown): Task<unknown> {
  const options = fileOptions(given);
  if (!options["recursive"]) return yield* rmdirOne(call, path, options);
  // Node's deprecated form. It removes only directories, which a final slash makes sure of.
  return yield* rm(call, native(`${call.begin(WRITE, path)}/`), { ...options, force: false });
}
