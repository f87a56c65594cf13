// `access` asks the file's mode alone, and would call writable what the child may only read.
import { READ_WRITE, WRITE } from "@capward/std/internal";
import { AT_EMPTY_PATH, AT_FDCWD, AT_SYMLINK_NOFOLLOW, EACCES } from "../kernel/constants.js";
import { Errno } from "../kernel/syscall-unchecked.js";
import { CONTINUE, type Answer, type Caller } from "../serve/caller.js";
import type { Context, Handlers } from "../serve/context.js";
import { accessesAt, isInProc, isSystemPath } from "./judge.js";
import { lookUp, resolveDescriptor, type Found } from "./resolve.js";

export const W_OK = 2;
export const R_OK = 4;

function locate(
  caller: Caller,
  context: Context,
  directory: number,
  place: number,
  flags: number,
): Found | undefined {
  try {
    const written = caller.text(place);
    return written === "" && flags & AT_EMPTY_PATH
      ? resolveDescriptor(caller, context, directory)
      : lookUp(caller, context, directory, written, !(flags & AT_SYMLINK_NOFOLLOW));
  } catch (error) {
    if (error instanceof Errno) return undefined;
    throw error;
  }
}

/**
 * The path is at `place`, and the mode after it. A question opens nothing, so the kernel may have
 * the last word, and no log hears of a refusal.
 */
function access(
  caller: Caller,
  context: Context,
  directory: number,
  place: number,
  flags: number,
): Answer {
  const found = locate(caller, context, directory, place, flags);
  const needs = caller.int(place + 1) & R_OK ? READ_WRITE : WRITE;
  if (!found?.exists || isSystemPath(context, found, needs)) return CONTINUE;
  if (isInProc(found.real)) return -EACCES;
  const isAllowed = accessesAt(context, found, needs).every((one) => context.use.allows(one));
  return isAllowed ? CONTINUE : -EACCES;
}

export const ACCESS_HANDLERS = {
  access: (c, context) => access(c, context, AT_FDCWD, 0, 0),
  faccessat: (c, context) => access(c, context, c.int(0), 1, 0),
  faccessat2: (c, context) => access(c, context, c.int(0), 1, c.int(3)),
} satisfies Partial<Handlers>;
