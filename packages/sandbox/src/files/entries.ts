// Calls that make or remove a name in a directory.
import { fstatSync, lstatSync } from "node:fs";
import { native, READ_WRITE, WRITE, type Reach } from "@capward/std/internal";
import {
  AT_EMPTY_PATH,
  AT_FDCWD,
  AT_REMOVEDIR,
  AT_SYMLINK_FOLLOW,
  EEXIST,
  EINVAL,
  EISDIR,
  ENOENT,
  ENOTDIR,
  ENOTEMPTY,
  EPERM,
} from "../kernel/constants.js";
import { hold, pathOf } from "../kernel/files-unchecked.js";
import { call, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import { CONTINUE, type Answer, type Caller } from "../serve/caller.js";
import type { Context, Handlers, IsServed } from "../serve/context.js";
import { changeMode, holdFound, inParent, isCutByOwner, masked } from "./act-unchecked.js";
import { accessesAt, authorize, missing } from "./judge.js";
import { kindOf } from "./listing.js";
import { asCaller, SET_ID } from "./powers.js";
import { lookUp, resolve, resolveDescriptor, type Found } from "./resolve.js";

const TYPE = 0o170000;
const DEVICES = [0o020000, 0o060000];

/** The `.` or `..` that a path ends in. Neither is an entry that can be moved or removed. */
export const dotsOf = (written: string): string | undefined =>
  /(?:^|\/)(\.\.?)\/*$/.exec(written)?.[1];

export const isDirectoryAt = ({ real }: Found): boolean => lstatSync(native(real)).isDirectory();

/** A name that must be free. `mkdir -p` tries every level, so a taken one is no refusal. */
function newEntry(
  caller: Caller,
  context: Context,
  directory: number,
  written: string,
  reach: Reach,
): Found {
  const found = resolve(caller, context, directory, written, false);
  if (found.exists) fail(EEXIST);
  return written.endsWith("/") && reach !== "directory" ? fail(ENOENT) : found;
}

function make(
  caller: Caller,
  context: Context,
  directory: number,
  written: string,
  given: number,
  isDirectory: boolean,
): Answer {
  if (!isDirectory && DEVICES.includes(given & TYPE)) fail(EPERM);
  const reach = isDirectory ? "directory" : "itself";
  const found = newEntry(caller, context, directory, written, reach);
  const mode = masked(caller, isDirectory ? given & ~SET_ID : given);
  authorize(context, accessesAt(context, found, WRITE, reach), false);
  asCaller(caller, () => {
    inParent(found, (parent, name) =>
      isDirectory
        ? call("mkdirat", parent, name, mode)
        : call("mknodat", parent, name, (given & TYPE) | mode, 0),
    );
    if (!isCutByOwner(mode)) return;
    // A new directory may have inherited a set-id bit.
    withDescriptor(hold(found.real), (fd) => changeMode(fd, mode | (fstatSync(fd).mode & SET_ID)));
  });
  return 0;
}

function symlink(
  caller: Caller,
  context: Context,
  text: string,
  directory: number,
  written: string,
): Answer {
  if (text === "") fail(ENOENT);
  const found = newEntry(caller, context, directory, written, "link");
  authorize(context, accessesAt(context, found, WRITE, "link"), false);
  return asCaller(caller, () =>
    inParent(found, (parent, name) => call("symlinkat", text, parent, name)),
  );
}

function remove(
  isServed: IsServed,
  caller: Caller,
  context: Context,
  directory: number,
  written: string,
  flags: number,
): Answer {
  if (!isServed(written)) return CONTINUE;
  if (flags & ~AT_REMOVEDIR) fail(EINVAL);
  const found = resolve(caller, context, directory, written, false);
  const dots = dotsOf(written);
  if (dots) fail(!flags ? EISDIR : dots === "." ? EINVAL : ENOTEMPTY);
  if (!found.exists) missing(context, found, WRITE);
  if (!flags && written.endsWith("/")) fail(isDirectoryAt(found) ? EISDIR : ENOTDIR);
  authorize(context, accessesAt(context, found, WRITE));
  return asCaller(caller, () =>
    inParent(found, (parent, name) => call("unlinkat", parent, name, flags)),
  );
}

function link(
  isServed: IsServed,
  caller: Caller,
  context: Context,
  source: [number, string],
  target: [number, string],
  flags: number,
): Answer {
  // The kernel alone would link a file that may only be written, and refuse others with EXDEV.
  const isKernels = !isServed(target[1]);
  if (isKernels && source[1] === "") return CONTINUE;
  if (flags & ~(AT_SYMLINK_FOLLOW | AT_EMPTY_PATH)) fail(EINVAL);
  const from =
    source[1] === "" && flags & AT_EMPTY_PATH
      ? resolveDescriptor(caller, context, source[0])
      : lookUp(caller, context, ...source, (flags & AT_SYMLINK_FOLLOW) !== 0);
  if (!from.exists) missing(context, from, READ_WRITE);
  const to = newEntry(caller, context, ...target, "file");
  return withDescriptor(holdFound(from), (fd) => {
    const reach = kindOf(fstatSync(fd)) === "link" ? "link" : "file";
    // A second name gives every access to the file that its new place allows.
    authorize(context, [
      ...accessesAt(context, from, READ_WRITE),
      ...accessesAt(context, to, WRITE, reach),
    ]);
    if (isKernels) return CONTINUE;
    return asCaller(caller, () =>
      inParent(to, (parent, name) =>
        call("linkat", AT_FDCWD, pathOf(fd), parent, name, AT_SYMLINK_FOLLOW),
      ),
    );
  });
}

type EntryCall = `${"mkdir" | "mknod" | "symlink" | "unlink" | "link"}${"" | "at"}` | "rmdir";

export const entryHandlers = (isServed: IsServed): Handlers<EntryCall> => ({
  mkdir: (c, context) => make(c, context, AT_FDCWD, c.text(0), c.int(1), true),
  mkdirat: (c, context) => make(c, context, c.int(0), c.text(1), c.int(2), true),
  mknod: (c, context) => make(c, context, AT_FDCWD, c.text(0), c.int(1), false),
  mknodat: (c, context) => make(c, context, c.int(0), c.text(1), c.int(2), false),
  symlink: (c, context) => symlink(c, context, c.text(0), AT_FDCWD, c.text(1)),
  symlinkat: (c, context) => symlink(c, context, c.text(0), c.int(1), c.text(2)),
  rmdir: (c, context) => remove(isServed, c, context, AT_FDCWD, c.text(0), AT_REMOVEDIR),
  unlink: (c, context) => remove(isServed, c, context, AT_FDCWD, c.text(0), 0),
  unlinkat: (c, context) => remove(isServed, c, context, c.int(0), c.text(1), c.int(2)),
  link: (c, context) => link(isServed, c, context, [AT_FDCWD, c.text(0)], [AT_FDCWD, c.text(1)], 0),
  linkat: (c, context) =>
    link(isServed, c, context, [c.int(0), c.text(1)], [c.int(2), c.text(3)], c.int(4)),
});
