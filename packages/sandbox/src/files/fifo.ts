// Opening a FIFO waits for its other end. The owner cannot wait, so it asks again and again.
import { statSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { native } from "@capward/std/internal";
import { EAGAIN, EINTR, ESRCH, O_CLOEXEC } from "../kernel/constants.js";
import { attempt, call, close, fail, pending } from "../kernel/syscall-unchecked.js";
import type { Answer, Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";

const MAX_PAUSE_MS = 50;
const SPLICE_F_NONBLOCK = 2;
/** The kernel turns this into `EINTR` or a new try, as the handler of the thread's signal asks. */
const ERESTARTSYS = 512;

export function isFifo(real: string): boolean {
  return statSync(native(real)).isFIFO();
}

/** Whether a writer has come. `tee` tells a silent writer from none, and takes no byte away. */
export function hasWriter(fd: number): boolean {
  if (pending(fd) !== 0) return true;
  const ends = Buffer.alloc(8);
  call("pipe2", ends, O_CLOEXEC);
  const result = attempt("tee", fd, ends.readInt32LE(4), 1, SPLICE_F_NONBLOCK);
  close(ends.readInt32LE(0));
  close(ends.readInt32LE(4));
  return result > 0 || result === -EAGAIN;
}

/**
 * Once the owner has a call, only a fatal signal cuts it short, so the owner must look for others.
 * One that is sent to a process of many threads is `shared`: another thread may be about to take it.
 */
function signalFor(caller: Caller): "own" | "shared" | undefined {
  const set = (field: string): bigint => BigInt(`0x${caller.status(field)}`);
  const unblocked = ~set("SigBlk");
  if (set("SigPnd") & unblocked) return "own";
  if (!(set("ShdPnd") & unblocked)) return undefined;
  return caller.status("Threads") === "1" ? "own" : "shared";
}

export function awaitPeer(
  caller: Caller,
  context: Context,
  retry: () => Answer | undefined,
): Promise<Answer> {
  return context.later(async () => {
    let wasShared = false;
    for (let ms = 1; caller.isWaiting; ms = Math.min(ms + 1, MAX_PAUSE_MS)) {
      const answer = retry();
      if (answer !== undefined) return answer;
      const signal = signalFor(caller);
      if (signal === "own") return -ERESTARTSYS;
      // A thread that turned out to have no signal would see `ERESTARTSYS` itself.
      if (signal === "shared" && wasShared) return -EINTR;
      wasShared = signal === "shared";
      await pause(ms, undefined, { signal: context.signal });
    }
    return fail(ESRCH);
  });
}
