// `cp` first lists all that it will do, so that a refusal comes before the first change.
import type { BigIntStats } from "node:fs";
import { join, resolve } from "node:path";
import { isPromise } from "../../realm.js";
import type { Task } from "../call/ambient.js";
import { reached, type Call } from "../call/call.js";
import { codeOf, fsError } from "../call/errors.js";
import { READ, WRITE, type Needs } from "../call/flags.js";
import { isUnlisted } from "../hidden.js";
import { child, rules } from "../paths/rules.js";
import { fromBytes } from "../paths/text.js";
import { absentBelow } from "../resolve/levels.js";
import { object, unfollowed } from "../resolve/locate.js";
import { at, type Place, type Spot } from "../resolve/place.js";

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
  /** A directory comes twice: before what is in it, and after. */
  readonly isLeaving: boolean;
}

export function cpError(code: string, message: string, path: string): Error {
  return fsError(`ERR_FS_${code}`, message, "cp", path);
}

export function* look(call: Call, path: string, needs: Needs, follow: boolean): Task<Place> {
  const place = yield* (follow ? object : unfollowed)(call, path);
  if (needs === READ) call.foreseeReading(place, follow ? "stat" : "lstat");
  else call.foresee(at(place, needs));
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

interface Pending {
  readonly src: string;
  readonly dest: string;
  /** Where the directory that is to hold `dest` would be, if it has yet to be made. */
  readonly unmade: Spot | undefined;
}

interface Examined {
  readonly copy: Copy;
  readonly real: string;
  readonly inner: readonly Pending[];
}

/** What copying one entry takes. `above` are the real directories that led here. */
function* examine(
  call: Call,
  options: CopyOptions,
  { src, dest, unmade }: Pending,
  above: ReadonlySet<string>,
): Task<Examined> {
  const { dereference } = options;
  const from = yield* look(call, src, READ, dereference);
  const to = unmade ? absentBelow(unmade, dest) : yield* look(call, dest, WRITE, dereference);
  if (unmade) call.foresee(at(to, WRITE));
  const stats = yield* statAt(call, from, dereference);
  if (stats.isSymbolicLink()) call.foresee(at(to, WRITE, "link"));
  if (stats.isDirectory()) call.foresee(at(to, WRITE, "directory"));
  let there: BigIntStats | undefined;
  try {
    if (!unmade) there = yield* statAt(call, to as Place, dereference);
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

  const inner: Pending[] = [];
  if (stats.isDirectory()) {
    // Without a parent for `dest`, Node misses a link back into `src` and complains of the next thing.
    const isInside =
      (options.recursive || !to.failure) &&
      (rules.contains(from.real, to.real) || above.has(from.real));
    if (isInside || rules.contains(resolve(src), resolve(dest))) {
      throw cpError("CP_EINVAL", "Cannot copy a directory into itself", dest);
    }
    if (!options.recursive) throw cpError("EISDIR", "Path is a directory (not copied)", src);
    const listed = yield* look(call, src, READ, true);
    const names = yield* call.act<Buffer[]>([src], "readdir", reached(listed, "opendir"), "buffer");
    // `join` drops a `..`, after which the names may lie in another directory than this one.
    const isUnmade = !there && (unmade !== undefined || !dest.split(/[/\\]/).includes(".."));
    const isListed = (name: string): boolean =>
      !isUnlisted(call.cap, call.use, child(listed.real, name));
    for (const name of names.map(fromBytes).filter(isListed))
      inner.push({
        src: join(src, name),
        dest: join(dest, name),
        unmade: isUnmade ? to : undefined,
      });
  }
  const copy = { src, dest, stats, exists: there !== undefined, isLeaving: false };
  return { copy, real: from.real, inner };
}

/** The steps of a copy, in order. Nothing is held between two entries, or while the filter runs. */
export function* plan(call: Call, options: CopyOptions, src: string, dest: string): Task<Copy[]> {
  const copies: Copy[] = [];
  const above = new Set<string>();
  const stack: (Pending | Examined)[] = [{ src, dest, unmade: undefined }];
  for (let next = stack.pop(); next; next = stack.pop()) {
    if ("copy" in next) {
      above.delete(next.real);
      copies.push({ ...next.copy, isLeaving: true });
    } else if (yield* isWanted(call, options, next.src, next.dest)) {
      const examined = yield* call.step(examine(call, options, next, above));
      copies.push(examined.copy);
      if (!examined.copy.stats.isDirectory()) continue;
      above.add(examined.real);
      stack.push(examined);
      for (const inner of examined.inner.toReversed()) stack.push(inner);
    }
  }
  return copies;
}
