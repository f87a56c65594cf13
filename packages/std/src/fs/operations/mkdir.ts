import type { Stats } from "node:fs";
import { ambient, type Task } from "../call/ambient.js";
import { isRecord } from "../call/arguments.js";
import type { Call } from "../call/call.js";
import { codeOf, restated, systemError } from "../call/errors.js";
import { WRITE } from "../call/flags.js";
import { encoded, native } from "../paths/text.js";
import { isNew, missingLevels } from "../resolve/levels.js";
import { object } from "../resolve/locate.js";
import { at, type Spot } from "../resolve/place.js";
import { fileOptions } from "./file-options.js";
import { mkdirOne } from "./single.js";

function* isDirectory(call: Call, written: string, code?: string): Task<boolean> {
  const place = yield* object(call, written);
  // What a link leads to is judged before its kind can show.
  if (place.failure) {
    call.authorize(at(place, WRITE));
    throw systemError(code ?? place.failure.error.code ?? "ENOENT", "mkdir", written);
  }
  return (yield* ambient<Stats>(call.sync, "stat", native(place.via))).isDirectory();
}

/** Makes the levels, and gives the first that it made. Another process may be making them too. */
export function* makeLevels(
  call: Call,
  levels: readonly Spot[],
  mode: unknown,
): Task<string | undefined> {
  let first: string | undefined;
  for (const { written } of levels.filter(isNew)) {
    try {
      yield* call.step(mkdirOne(call, native(written), { mode }));
      first ??= written;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
      // For a parent that is a dangling link, Node's two forms give different errors.
      const dangling = !call.sync && written !== levels.at(-1)?.written ? "ENOTDIR" : undefined;
      if (!(yield* call.step(isDirectory(call, written, dangling)))) throw error;
    }
  }
  return first;
}

export function* mkdir(call: Call, path: unknown, given: unknown): Task<unknown> {
  const isMode = typeof given === "number" || typeof given === "string";
  const options = isRecord(given) ? given : { mode: isMode ? given : undefined };
  if (!options["recursive"]) return yield* mkdirOne(call, path, options);
  if (call.isUnscoped(WRITE, path)) return yield* ambient(call.sync, "mkdir", path, options);

  const written = call.begin(WRITE, path);
  const levels = yield* missingLevels(call, written);
  const end = levels.at(-1) ?? (yield* call.step(object(call, written)));
  const judged = [end, ...levels.slice(0, -1).filter(isNew)];
  call.authorize(judged.flatMap((place) => at(place, WRITE, "directory")));
  try {
    const first = yield* makeLevels(call, levels, options["mode"]);
    // `makeLevels` has seen to it that each new level is a directory.
    if (levels.length > 0 && isNew(end)) return first;
    if (!(yield* isDirectory(call, written))) throw systemError("EEXIST", "mkdir", written);
    return first;
  } catch (error) {
    throw restated(error, written, undefined, "mkdir");
  }
}

const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/** The name is chosen here, and not by the system, so that the scope can judge it. */
export function* mkdtemp(call: Call, prefix: unknown, given: unknown): Task<unknown> {
  const options = fileOptions(given);
  if (call.isUnscoped(WRITE, prefix)) return yield* ambient(call.sync, "mkdtemp", prefix, options);
  const written = call.begin(WRITE, prefix);
  for (let tries = 1; ; tries++) {
    const random = crypto.getRandomValues(new Uint32Array(6));
    const name = written + Array.from(random, (n) => LETTERS[n % LETTERS.length]).join("");
    try {
      yield* call.step(mkdirOne(call, native(name), 0o700));
      return encoded(name, options["encoding"]);
    } catch (error) {
      if (codeOf(error) !== "EEXIST" || tries === 100)
        throw restated(error, `${written}XXXXXX`, undefined, "mkdtemp");
    }
  }
}
