import type { Stats } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { CapError } from "@capward/core";
import type { Options } from "../../options.js";
import { ambient, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { READ, WRITE } from "../call/flags.js";
import { rules } from "../paths/rules.js";
import { fromBytes, native } from "../paths/text.js";
import { linkText } from "../resolve/lead.js";
import { at } from "../resolve/place.js";
import { copyFile } from "./copy-file.js";
import { cpError, look, plan, type Copy, type CopyOptions } from "./cp-plan.js";
import { fileOptions } from "./file-options.js";
import { symlink } from "./links.js";
import { isNew, makeLevels, missingLevels } from "./mkdir.js";
import { chmod, mkdirOne, readlink, stat, unlink, utimes } from "./single.js";

const from = (link: string, text: string): string =>
  isAbsolute(text) ? text : resolve(dirname(link), text);

function* copyLink(call: Call, { src, dest, exists }: Copy, options: Options): Task<void> {
  const said = fromBytes((yield* readlink(call, native(src), "buffer")) as Buffer);
  const text = options["verbatimSymlinks"] ? said : from(src, said);
  const old = exists
    ? yield* linkText(call.sync, (yield* look(call, dest, WRITE, false)).via)
    : undefined;
  if (old !== undefined) {
    if (rules.contains(resolve(text), resolve(from(dest, old))))
      throw cpError("CP_EINVAL", "Cannot copy a link into what it leads to", dest);
    yield* unlink(call, native(dest));
  }
  yield* symlink(call, native(text), native(dest));
}

/** Each step finds and judges its paths again: the plan only says what to try. */
function* carryOut(call: Call, copy: Copy, options: Options): Task<void> {
  const { stats, exists } = copy;
  const dest = native(copy.dest);
  if (stats.isSymbolicLink()) return yield* call.step(copyLink(call, copy, options));
  if (stats.isDirectory()) {
    if (!exists) yield* call.step(mkdirOne(call, dest));
    for (const inner of copy.inner) yield* carryOut(call, inner, options);
    if (exists) return;
  } else {
    if (exists && options["force"] === false) {
      if (options["errorOnExist"]) throw cpError("CP_EEXIST", "Target already exists", copy.dest);
      return;
    }
    if (exists) yield* call.step(unlink(call, dest));
    yield* call.step(copyFile(call, native(copy.src), dest, options["mode"]));
    if (options["preserveTimestamps"]) {
      // As Node does: the times after the read, rounded. The plan's are earlier, and cut short.
      const { atime, mtime } = (yield* call.step(stat(call, native(copy.src)))) as Stats;
      yield* call.step(utimes(call, dest, atime, mtime));
    }
  }
  yield* call.step(chmod(call, dest, Number(stats.mode)));
}

function copyOptions(options: Options): CopyOptions {
  return {
    dereference: options["dereference"] === true,
    recursive: options["recursive"] === true,
    filter: options["filter"] as CopyOptions["filter"],
  };
}

export function* cp(call: Call, source: unknown, destination: unknown, given: unknown): Task<void> {
  const options = fileOptions(given);
  const checked = copyOptions(options);
  if (call.isUnscoped(READ, source, WRITE, destination)) {
    // Node's own copy cannot be aborted, but it asks the filter about each entry.
    const filter = (src: string, dest: string): unknown => {
      const ended = call.use.ended();
      if (ended) throw ended;
      return checked.filter ? checked.filter(src, dest) : true;
    };
    return yield* ambient<void>(
      call.sync,
      "cp",
      source,
      destination,
      call.use.canEnd ? { ...options, filter } : options,
    );
  }

  const [src, dest] = [call.begin(READ, source), call.begin(WRITE, destination)];
  const ends = [
    ...at(yield* look(call, src, READ, checked.dereference), READ),
    ...at(yield* look(call, dest, WRITE, checked.dereference), WRITE),
  ];
  const parents = yield* missingLevels(call, dirname(dest));
  call.foresee(parents.filter(isNew).flatMap((level) => at(level, WRITE, "directory")));
  // A filter learns the names, and an error what exists, so neither may come free.
  if (checked.filter) call.authorize(ends);
  let copy: Copy | undefined;
  try {
    copy = yield* call.step(plan(call, checked, src, dest));
  } catch (error) {
    if (!checked.filter && !(error instanceof CapError)) call.authorize(ends);
    throw error;
  }
  if (!checked.filter) call.authorize(ends);
  if (!copy) return;
  yield* makeLevels(call, parents, undefined);
  yield* carryOut(call, copy, options);
}
