// Calls that change a file's mode, owner, times or length. Landlock judges only the last.
import { WRITE } from "@capward/std/internal";
import {
  AT_EMPTY_PATH,
  AT_FDCWD,
  AT_SYMLINK_NOFOLLOW,
  EBADF,
  EINVAL,
  O_PATH,
} from "../kernel/constants.js";
import { pathOf } from "../kernel/files-unchecked.js";
import { call, fail, words } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import type { Context, Handler, Handlers } from "../serve/context.js";
import { changeMode, onFound } from "./act-unchecked.js";
import { accessesAt, authorize, missing } from "./judge.js";
import { refuseSetId } from "./powers.js";
import { lookUp, resolveDescriptor, type Found } from "./resolve.js";

type Locate = (caller: Caller, context: Context) => Found;
/** It reads the caller's memory first, which may take a power that the change must not have. */
type Change = (caller: Caller) => (fd: number) => number;

const byPath =
  (follows: boolean): Locate =>
  (caller, context) =>
    lookUp(caller, context, AT_FDCWD, caller.text(0), follows);

const byDescriptor: Locate = (caller, context) => {
  const found = resolveDescriptor(caller, context, caller.int(0));
  return caller.int(0) === AT_FDCWD || caller.flagsOf(caller.int(0)) & O_PATH ? fail(EBADF) : found;
};

/** A directory and a path. With no path, the call is about the descriptor itself. */
const byBoth =
  (flagsAt?: number): Locate =>
  (caller, context) => {
    const flags = flagsAt === undefined ? 0 : caller.int(flagsAt);
    if (flags & ~(AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)) fail(EINVAL);
    const written = caller.word(1) === 0n ? undefined : caller.text(1);
    if (written === undefined) return byDescriptor(caller, context);
    if (written === "" && flags & AT_EMPTY_PATH)
      return resolveDescriptor(caller, context, caller.int(0));
    return lookUp(caller, context, caller.int(0), written, !(flags & AT_SYMLINK_NOFOLLOW));
  };

const mode =
  (place: number): Change =>
  (caller) =>
  (fd) => {
    refuseSetId(caller.int(place), fd);
    return changeMode(fd, caller.int(place));
  };

const owner =
  (place: number): Change =>
  (caller) =>
  (fd) =>
    call("fchownat", fd, "", caller.int(place), caller.int(place + 1), AT_EMPTY_PATH);

/** `nanoseconds` is the unit of each time's second field, or 0 if it has whole seconds alone. */
const times =
  (place: number, nanoseconds: bigint): Change =>
  (caller) => {
    if (caller.word(place) === 0n) return (fd) => call("utimensat", fd, "", 0, AT_EMPTY_PATH);
    const given = caller.bytes(place, nanoseconds ? 32 : 16);
    const field = (i: number): bigint => given.readBigInt64LE(8 * i);
    const both = nanoseconds
      ? words(field(0), field(1) * nanoseconds, field(2), field(3) * nanoseconds)
      : words(field(0), 0, field(1), 0);
    return (fd) => call("utimensat", fd, "", both, AT_EMPTY_PATH);
  };

const length: Change = (caller) => (fd) => call("truncate", pathOf(fd), caller.word(1));

function changing(locate: Locate, change: Change): Handler {
  return (caller, context) => {
    const found = locate(caller, context);
    if (!found.exists) missing(context, found, WRITE);
    authorize(context, accessesAt(context, found, WRITE));
    return onFound(caller, found, change(caller));
  };
}

export const ATTRIBUTE_HANDLERS = {
  chmod: changing(byPath(true), mode(1)),
  fchmod: changing(byDescriptor, mode(1)),
  fchmodat: changing(byBoth(), mode(2)),
  fchmodat2: changing(byBoth(3), mode(2)),
  chown: changing(byPath(true), owner(1)),
  lchown: changing(byPath(false), owner(1)),
  fchown: changing(byDescriptor, owner(1)),
  fchownat: changing(byBoth(4), owner(2)),
  utime: changing(byPath(true), times(1, 0n)),
  utimes: changing(byPath(true), times(1, 1000n)),
  futimesat: changing(byBoth(), times(2, 1000n)),
  utimensat: changing(byBoth(3), times(2, 1n)),
  truncate: changing(byPath(true), length),
} satisfies Partial<Handlers>;
