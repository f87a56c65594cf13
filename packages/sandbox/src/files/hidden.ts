// A hidden path is refused as an exception is. Only a read looks different: it gets something empty.
// `stat` stays the kernel's, so that to git a tracked file is neither changed nor deleted.
import { lstatSync, mkdtempSync } from "node:fs";
import { CapError, type Access } from "@capward/core";
import { native, READ, type Needs } from "@capward/std/internal";
import {
  AT_FDCWD,
  AT_REMOVEDIR,
  EACCES,
  ENOTDIR,
  O_CLOEXEC,
  O_DIRECTORY,
} from "../kernel/constants.js";
import { pathOf, readLink, tryOpen } from "../kernel/files-unchecked.js";
import { attempt, call, close, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import { sealedFile } from "../life/launcher-files-unchecked.js";
import type { Hiding } from "../policy/hiding.js";
import type { Answer, Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";
import { accessesAt, isSystemPath } from "./judge.js";
import type { Found } from "./resolve.js";

const GIT = /\/git(-[^/]+)?$/;
const SETTINGS_OF_GIT = /\/\.git(\/|config$)/;
const MAX_OPENED = 4096;

const programOf = ({ tid }: Caller): string => String(readLink(`/proc/${tid}/exe`));
const opening = (caller: Caller, real: string): string =>
  `${caller.status("Tgid")} ${programOf(caller)} ${real}`;

/** Whether all that these needs meet at a path is a hidden read. */
export function isHiddenRead(context: Context, found: Found, needs: Needs): boolean {
  const { hiding } = context;
  return (
    hiding !== undefined &&
    (hiding.mayHide(found.real) || found.turns.some(hiding.mayHide)) &&
    needs.every((need) => need === "fs.read") &&
    !isSystemPath(context, found, needs) &&
    hiding.hides(accessesAt(context, found, READ))
  );
}

/**
 * Git pipes a file to a required filter, such as git-crypt, without comparing its length with what
 * `stat` said. It would commit an empty file. This guards against an accident, and keeps no secret.
 */
function couldRecord(caller: Caller, { real }: Found): boolean {
  return !SETTINGS_OF_GIT.test(real) && GIT.test(programOf(caller));
}

/**
 * A name stays listed for a program that has opened it. Vite reads `.env` and then watches it: were
 * it missing from the listing, Vite would take it for deleted, and restart without end.
 */
export function isUnlistedFor(caller: Caller, hiding: Hiding, real: string): boolean {
  return (
    hiding.isUnlisted(real) && !(hiding.opened.size > 0 && hiding.opened.has(opening(caller, real)))
  );
}

function noteOpened(caller: Caller, { opened }: Hiding, { real, turns }: Found): void {
  for (const path of [...turns, real]) opened.add(opening(caller, path));
  for (const oldest of opened) {
    if (opened.size <= MAX_OPENED) break;
    opened.delete(oldest);
  }
}

function emptyFile(): number {
  return withDescriptor(sealedFile(""), (fd) => call("openat", AT_FDCWD, pathOf(fd), O_CLOEXEC));
}

/** It is removed at once, so that nothing can be made in it. */
function emptyDirectory({ privateDirectory }: Context): number {
  const path = mkdtempSync(`${privateDirectory}/hidden-`);
  const fd = tryOpen(path, O_DIRECTORY);
  const removal = attempt("unlinkat", AT_FDCWD, path, AT_REMOVEDIR);
  if (fd < 0) fail(-fd);
  if (removal === 0) return fd;
  close(fd);
  return fail(EACCES);
}

/** Answers an open for which {@link isHiddenRead} holds. */
export function openHidden(caller: Caller, context: Context, found: Found, flags: number): Answer {
  try {
    // For the capability's logs. An observer is not told, since there is nothing to allow.
    context.use.authorize(...(accessesAt(context, found, READ) as [Access]));
  } catch (error) {
    if (!(error instanceof CapError)) throw error;
  }
  const isDirectory = lstatSync(native(found.real)).isDirectory();
  if (!isDirectory && flags & O_DIRECTORY) fail(ENOTDIR);
  if (!isDirectory && couldRecord(caller, found)) fail(EACCES);
  if (!isDirectory && context.hiding) noteOpened(caller, context.hiding, found);
  const empty = isDirectory ? emptyDirectory(context) : emptyFile();
  return withDescriptor(empty, () => caller.give(empty, flags));
}
