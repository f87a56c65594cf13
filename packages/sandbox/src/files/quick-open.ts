// The commonest call, in few steps: an allowed read of a file by its real name. It judges the name
// first, and then opens it in a way that follows no link, so success shows that the name was real.
// It never refuses. Whatever else it meets, it has done nothing, and the general handler starts afresh.
import { child } from "@capward/std/internal";
import {
  AT_EMPTY_PATH,
  AT_FDCWD,
  O_APPEND,
  O_CREAT,
  O_DIRECT,
  O_DIRECTORY,
  O_NOCTTY,
  O_NOFOLLOW,
  O_NONBLOCK,
  O_RDWR,
  O_SYNC,
  O_TMPFILE,
  O_TRUNC,
  O_WRONLY,
} from "../kernel/constants.js";
import { readLink, tryOpen } from "../kernel/files-unchecked.js";
import { attempt, close, Scratch } from "../kernel/syscall-unchecked.js";
import type { KernelPolicy } from "../policy/kernel-policy.js";
import type { Answer, Caller } from "../serve/caller.js";
import type { Context, Handler, Handlers } from "../serve/context.js";
import { awaitPeer, hasWriter } from "./fifo.js";
import { handOver } from "./hand-out.js";
import { isPrivate } from "./judge.js";
import { asCaller } from "./powers.js";
import { ReadJudging } from "./quick-judge.js";

const NOT_PLAIN_READING =
  O_WRONLY | O_RDWR | O_CREAT | O_TRUNC | O_TMPFILE | O_APPEND | O_SYNC | O_DIRECT;
/** A name that the kernel would drop or undo, or a place that looks different to each process. */
const NOT_PLAIN_PATH = /^[^/]|\/\.{0,2}(?:\/|$)|^\/(?:dev|proc)(?:\/|$)/;

/** The layout of `struct statx` in 32-bit fields, and what is asked of it. */
const STATX = { mode: 7, size: 10, bytes: 256, typeAndSize: 0x201 };
const [TYPE, FIFO] = [0o170000, 0o010000];
const described = new Scratch(STATX.bytes);
const stats = new Int32Array(described.bytes.buffer);

function wholePath(caller: Caller, directory: number, written: string): string | undefined {
  if (written.startsWith("/")) return written;
  const start = readLink(
    `/proc/${caller.tid}/${directory === AT_FDCWD ? "cwd" : `fd/${directory}`}`,
  );
  if (typeof start === "number") return undefined;
  return child(start, written.startsWith("./") ? written.slice(2) : written);
}

function tryReading(
  caller: Caller,
  context: Context,
  judging: ReadJudging,
  directory: number,
  place: number,
): Answer | Promise<Answer> | undefined {
  const flags = caller.int(place + 1);
  if (flags & NOT_PLAIN_READING) return undefined;
  const real = wholePath(caller, directory, caller.text(place));
  if (real === undefined || NOT_PLAIN_PATH.test(real) || isPrivate(context, real)) return undefined;
  const isSystem = judging.isSystem(context, real);
  if (isSystem ? !judging.kernelReadsMore : !judging.allows(context, real)) return undefined;

  const own = (flags & (O_DIRECTORY | O_NOFOLLOW)) | O_NONBLOCK | O_NOCTTY;
  const fd = asCaller(caller, () => tryOpen(real, own));
  if (fd < 0) return undefined;
  let isKept = false;
  try {
    if (attempt("statx", fd, "", AT_EMPTY_PATH, STATX.typeAndSize, described.address) < 0)
      return undefined;
    const isFifo = ((stats[STATX.mode] as number) & TYPE) === FIFO;
    // What has no size may be in a second mount of /proc. A FIFO's writer has seen us, and we must stay.
    if (!isFifo && stats[STATX.size] === 0) return undefined;
    if (!isSystem)
      context.observe?.({ permission: "fs.read", target: real, allowed: true, exists: true });
    if (!isFifo || flags & O_NONBLOCK) return handOver(caller, fd, flags);
    const retry = (): Answer | undefined =>
      hasWriter(fd) ? handOver(caller, fd, flags) : undefined;
    const answer = awaitPeer(caller, context, retry).finally(() => close(fd));
    isKept = true;
    return answer;
  } finally {
    if (!isKept) close(fd);
  }
}

/** Only for a policy that `isPlain`: no log or custom scope would hear of these reads. */
export function quickOpens(
  general: Handlers<"open" | "openat">,
  policy: Pick<KernelPolicy, "trees" | "kernelReadsMore">,
): Handlers<"open" | "openat"> {
  const judging = new ReadJudging(policy);
  const open: Handler = (caller, context) =>
    tryReading(caller, context, judging, AT_FDCWD, 0) ?? general.open(caller, context);
  const openat: Handler = (caller, context) =>
    tryReading(caller, context, judging, caller.int(0), 1) ?? general.openat(caller, context);
  return { open, openat };
}
