import type { Stats } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { CapError } from "@capward/core";
import type { Options } from "../../options.js";
import { IS_BUN, IS_DENO } from "../../runtime.js";
import { ambient, constants, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { codeOf } from "../call/errors.js";
import { READ, WRITE } from "../call/flags.js";
import { isShortage } from "../call/shortage.js";
import { rules } from "../paths/rules.js";
import { fromBytes, native } from "../paths/text.js";
import { linkText } from "../resolve/lead.js";
import { isNew, missingLevels } from "../resolve/levels.js";
import { at } from "../resolve/place.js";
import { copyFile } from "./copy-file.js";
import { cpError, look, plan, type Copy, type CopyOptions } from "./cp-plan.js";
import { fileOptions } from "./file-options.js";
import { symlink } from "./links.js";
import { makeLevels } from "./mkdir.js";
import { chmod, mkdirOne, readlink, stat, unlink, utimes } from "./single.js";

/** There `copyFile` gives the copy its source's mode, though writing may then clear `SET_ID`. */
const COPIES_MODE = process.platform === "linux" && !IS_BUN && !IS_DENO;
const SET_ID = 0o6000;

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

/** Where nothing is expected, making the file exclusively spares the search for what is there. */
function* copyToNew(call: Call, src: string, dest: string, mode: unknown): Task<void> {
  const paths = [native(src), native(dest)] as const;
  try {
    yield* call.step(copyFile(call, ...paths, Number(mode ?? 0) | constants.COPYFILE_EXCL));
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
    yield* call.step(copyFile(call, ...paths, mode));
  }
}

/** Each step finds and judges its paths again: the plan only says what to try. */
function* carryOut(call: Call, copy: Copy, options: Options): Task<void> {
  const { stats, exists } = copy;
  const [dest, mode] = [native(copy.dest), Number(stats.mode)];
  if (stats.isSymbolicLink()) return yield* call.step(copyLink(call, copy, options));
  if (stats.isDirectory()) {
    if (!exists) yield* call.step(copy.isLeaving ? chmod(call, dest, mode) : mkdirOne(call, dest));
    return;
  }
  if (exists && options["force"] === false) {
    if (options["errorOnExist"]) throw cpError("CP_EEXIST", "Target already exists", copy.dest);
    return;
  }
  if (exists) yield* call.step(unlink(call, dest));
  yield* copyToNew(call, copy.src, copy.dest, options["mode"]);
  if (options["preserveTimestamps"]) {
    // As Node does: the times after the read, rounded. The plan's are earlier, and cut short.
    const { atime, mtime } = (yield* call.step(stat(call, native(copy.src)))) as Stats;
    yield* call.step(utimes(call, dest, atime, mtime));
  }
  if (!COPIES_MODE || mode & SET_ID) yield* call.step(chmod(call, dest, mode));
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
    ...at(yield* call.step(look(call, src, READ, checked.dereference)), READ),
    ...at(yield* call.step(look(call, dest, WRITE, checked.dereference)), WRITE),
  ];
  const parents = yield* missingLevels(call, dirname(dest));
  call.foresee(parents.filter(isNew).flatMap((level) => at(level, WRITE, "directory")));
  // The two ends of a file are held while both are open.
  call.willOpen(4);
  // A filter learns the names, and an error what exists, so neither may come free.
  if (checked.filter) call.authorize(ends);
  let copies: Copy[];
  try {
    copies = yield* plan(call, checked, src, dest);
  } catch (error) {
    if (!checked.filter && !(error instanceof CapError) && !isShortage(error)) call.authorize(ends);
    throw error;
  }
  if (!checked.filter) call.authorize(ends);
  if (copies.length === 0) return;
  yield* makeLevels(call, parents, undefined);
  for (const copy of copies) yield* carryOut(call, copy, options);
}
