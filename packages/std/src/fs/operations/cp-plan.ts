// `cp` first lists all that it will do, so that a refusal comes before the first change.
import type { BigIntStats } from "node:fs";
import { join, resolve } from "node:path";
import { isPromise } from "../../realm.js";
import type { Task } from "../call/ambient.js";
import { reached, type Call } from "../call/call.js";
import { codeOf, fsError } from "../call/errors.js";
import { READ, WRITE, type Needs } from "../call/flags.js";
import { rules } from "../paths/rules.js";
import { fromBytes } from "../paths/text.js";
import { object, unfollowed } from "../resolve/locate.js";
import { at, type Place } from "../resolve/place.js";

export interface CopyOptions {
  readonly dereference: boolean;
  readonly recursive: boolean;
  readonly filter: ((src: string, dest: string) => unknown) | undefined;
}

export interface Copy {
  readonly src: string;
  readonly dest: string;
  readonly stats: BigIntStats;
  readonly exists: boolean;
  readonly inner: readonly Copy[];
}

export function cpError(code: string, message: string, path: string): Error {
  return fsError(`ERR_FS_${code}`, message, "cp", path);
}

export function* look(call: Call, path: string, needs: Needs, follow: boolean): Task<Place> {
  const place = yield* (follow ? object : unfollowed)(call, path);
  call.foresee(at(place, needs));
  return place;
}

function statAt(call: Call, place: Place, follow: boolean): Task<BigIntStats> {
  const name = follow ? "stat" : "lstat";
  return call.act([place.written], name, reached(place, name), { bigint: true });
}

function* isWanted(call: Call, { filter }: CopyOptions, src: string, dest: string): Task<boolean> {
  const answer = filter ? filter(src, dest) : true;
  if (!isPromise(answer)) return Boolean(answer);
  if (!call.sync) return Boolean(yield answer);
  throw Object.assign(new TypeError("The filter of cpSync must return a boolean."), {
    code: "ERR_INVALID_RETURN_VALUE",
  });
}

/** What copying `src` to `dest` takes. `above` are the real directories that led here. */
export function* plan(
  call: Call,
  options: CopyOptions,
  src: string,
  dest: string,
  above: readonly string[] = [],
): Task<Copy | undefined> {
  if (!(yield* isWanted(call, options, src, dest))) return undefined;
  const { dereference } = options;
  const from = yield* look(call, src, READ, dereference);
  const to = yield* look(call, dest, WRITE, dereference);
  const stats = yield* statAt(call, from, dereference);
  if (stats.isSymbolicLink()) call.foresee(at(to, WRITE, "link"));
  if (stats.isDirectory()) call.foresee(at(to, WRITE, "directory"));
  let there: BigIntStats | undefined;
  try {
    there = yield* statAt(call, to, dereference);
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
  }

  if (there?.ino === stats.ino && there.dev === stats.dev)
    throw cpError("CP_EINVAL", "src and dest cannot be the same", dest);
  if (there && there.isDirectory() !== stats.isDirectory()) {
    throw stats.isDirectory()
      ? cpError("CP_DIR_TO_NON_DIR", "Cannot overwrite a non-directory with a directory", dest)
      : cpError("CP_NON_DIR_TO_DIR", "Cannot overwrite a directory with a non-directory", dest);
  }
  if (stats.isSocket()) throw cpError("CP_SOCKET", "Cannot copy a socket file", dest);
  if (stats.isFIFO()) throw cpError("CP_FIFO_PIPE", "Cannot copy a FIFO pipe", dest);

  const inner: Copy[] = [];
  if (stats.isDirectory()) {
    // Without a parent for `dest`, Node misses a link back into `src` and complains of the next thing.
    const isInside =
      (options.recursive || !to.failure) &&
      (rules.contains(from.real, to.real) || above.includes(from.real));
    if (isInside || rules.contains(resolve(src), resolve(dest))) {
      throw cpError("CP_EINVAL", "Cannot copy a directory into itself", dest);
    }
    if (!options.recursive) throw cpError("EISDIR", "Path is a directory (not copied)", src);
    const listed = yield* look(call, src, READ, true);
    for (const bytes of yield* call.act<Buffer[]>(
      [src],
      "readdir",
      reached(listed, "opendir"),
      "buffer",
    )) {
      const name = fromBytes(bytes);
      const copy = yield* call.step(
        plan(call, options, join(src, name), join(dest, name), [...above, from.real]),
      );
      if (copy) inner.push(copy);
    }
  }
  return { src, dest, stats, exists: there !== undefined, inner };
}
