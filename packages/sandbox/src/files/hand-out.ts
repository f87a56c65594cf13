// Opens what has been judged, and gives the descriptor to the child.
import { fstatSync, statfsSync } from "node:fs";
import {
  AT_FDCWD,
  EACCES,
  ENXIO,
  F_SETFL,
  O_APPEND,
  O_CLOEXEC,
  O_CREAT,
  O_DIRECT,
  O_DIRECTORY,
  O_EXCL,
  O_NOCTTY,
  O_NOFOLLOW,
  O_NONBLOCK,
  O_RDWR,
  O_SYNC,
  O_TMPFILE,
  O_TRUNC,
  O_WRONLY,
} from "../kernel/constants.js";
import { pathOf, readProc, tryOpen } from "../kernel/files-unchecked.js";
import { attempt, call, close, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Answer, Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";
import { changeMode, isCutByOwner, masked, onFound } from "./act-unchecked.js";
import { awaitPeer, hasWriter, isFifo } from "./fifo.js";
import { isInProc } from "./judge.js";
import { asCaller } from "./powers.js";
import type { Found } from "./resolve.js";

export const ACCESS = O_WRONLY | O_RDWR;
/** The flags that the owner passes on. The others are hints, or would act on the owner. */
const PASSED =
  ACCESS |
  O_CREAT |
  O_EXCL |
  O_TRUNC |
  O_APPEND |
  O_SYNC |
  O_DIRECT |
  O_DIRECTORY |
  O_NOFOLLOW |
  O_TMPFILE;
const PROC_MAGIC = 0x9fa0;

/** Never blocks the owner, and never makes a terminal its own. */
function openFound(caller: Caller, found: Found, flags: number, mode: number): number {
  const own = (flags & PASSED) | O_NONBLOCK | O_NOCTTY;
  if (!found.pathless) return asCaller(caller, () => tryOpen(found.real, own, mode));
  return onFound(caller, found, (fd) =>
    attempt("openat", AT_FDCWD, pathOf(fd), own | O_CLOEXEC, 0),
  );
}

function terminalOf(pid: number | "self"): string | undefined {
  const stat = readProc(`/proc/${pid}/stat`);
  return stat.slice(stat.lastIndexOf(")")).split(" ")[5];
}

export function handOver(caller: Caller, fd: number, flags: number): Answer {
  if (!(flags & O_NONBLOCK)) call("fcntl", fd, F_SETFL, flags & (O_APPEND | O_DIRECT));
  return caller.give(fd, flags);
}

export function handOut(
  caller: Caller,
  context: Context,
  found: Found,
  flags: number,
  given: number,
): Answer | Promise<Answer> {
  // To the owner, this name means the owner's terminal.
  if (found.real === "/dev/tty" && terminalOf(caller.tid) !== terminalOf("self")) fail(ENXIO);
  const isNew = !found.exists || (flags & O_TMPFILE) !== 0;
  const mode = flags & (O_CREAT | O_TMPFILE) ? masked(caller, given) : 0;
  const waits = !(flags & (O_NONBLOCK | O_RDWR)) && !found.pathless;
  const fd = openFound(caller, found, flags, mode);
  if (fd === -ENXIO && waits && isFifo(found.real)) {
    const retry = (): Answer | undefined => {
      const next = openFound(caller, found, flags & ~O_CREAT, 0);
      if (next < 0) return next === -ENXIO ? undefined : next;
      return withDescriptor(next, () => handOver(caller, next, flags));
    };
    return awaitPeer(caller, context, retry);
  }
  if (fd < 0) return fd;

  let isKept = false;
  try {
    const stats = fstatSync(fd);
    // Elsewhere than in /proc, nothing has told the owner's own entries from the child's.
    if (stats.size === 0 && !isInProc(found.real) && statfsSync(pathOf(fd)).type === PROC_MAGIC)
      fail(EACCES);
    if (isNew && isCutByOwner(mode)) changeMode(fd, mode);
    if (!stats.isFIFO() || !waits || flags & O_WRONLY) return handOver(caller, fd, flags);
    const retry = (): Answer | undefined =>
      hasWriter(fd) ? handOver(caller, fd, flags) : undefined;
    const answer = awaitPeer(caller, context, retry).finally(() => close(fd));
    isKept = true;
    return answer;
  } finally {
    if (!isKept) close(fd);
  }
}
