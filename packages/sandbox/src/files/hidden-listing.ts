// Leaves hidden names out of a listing, so that `git add -A`, `tar` and `grep -r` pass them by. This
// keeps no secret, since an exception's name may be known. So the kernel answers wherever it can.
import { closeSync, openSync, writeSync } from "node:fs";
import { child, fromBytes, READ } from "@capward/std/internal";
import { EFAULT, O_DIRECTORY, O_PATH } from "../kernel/constants.js";
import { readProc, tryOpen } from "../kernel/files-unchecked.js";
import { attempt, call, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Hiding } from "../policy/hiding.js";
import { CONTINUE, type Answer, type Caller } from "../serve/caller.js";
import type { Context, Handlers } from "../serve/context.js";
import { isUnlistedFor } from "./hidden.js";
import { accessesAt, isInProc, isPrivate, isSystemPath } from "./judge.js";
import type { Found } from "./resolve.js";

/** The layout of `struct linux_dirent64`. */
const ENTRY = { length: 16, name: 19 };
const LONGEST_ENTRY = 280;
const batch = Buffer.alloc(65_536);

/** Drops the hidden entries from the batch, and gives the length of the rest. */
function dropHidden(caller: Caller, hiding: Hiding, directory: string, length: number): number {
  let kept = 0;
  for (let at = 0, size = 0; at < length; at += size) {
    size = batch.readUInt16LE(at + ENTRY.length);
    const name = fromBytes(batch.subarray(at + ENTRY.name, batch.indexOf(0, at + ENTRY.name)));
    const isEntry = name !== "." && name !== "..";
    if (isEntry && isUnlistedFor(caller, hiding, child(directory, name))) continue;
    if (kept < at) batch.copyWithin(kept, at, at + size);
    kept += size;
  }
  return kept;
}

function deliver(caller: Caller, length: number): void {
  // Unlike the thread's number, this descriptor cannot come to mean another process.
  const memory = openSync(`/proc/${caller.tid}/mem`, "r+");
  try {
    caller.confirm();
    if (writeSync(memory, batch, 0, length, Number(caller.word(1))) < length) fail(EFAULT);
  } finally {
    closeSync(memory);
  }
}

/**
 * Reads ahead through a descriptor of our own: to borrow the caller's takes `pidfd_getfd`, which
 * containers refuse. If a name is dropped, ours takes its place, since it is at the right position.
 */
function list(caller: Caller, context: Context): Answer {
  const theirs = caller.int(0);
  const real = caller.nameOf(theirs);
  const directory: Found = { written: real, real, turns: [], exists: true };
  // What stands in for a hidden directory has been removed, which the kernel would report.
  if (real.startsWith(`${context.privateDirectory}/hidden-`)) return 0;
  const { hiding } = context;
  if (!hiding?.meets(real) || isInProc(real) || isPrivate(context, real)) return CONTINUE;
  if (isSystemPath(context, directory, READ)) return CONTINUE;
  const [, position = "0", octal = "0"] =
    /^pos:\s*(\S+)\s+flags:\s*(\d+)/.exec(readProc(`/proc/${caller.tid}/fdinfo/${theirs}`)) ?? [];
  const flags = parseInt(octal, 8);
  const ours = flags & O_PATH ? -1 : tryOpen(real, O_DIRECTORY);
  if (ours < 0) return CONTINUE;

  return withDescriptor(ours, () => {
    const room = Math.min(caller.int(2) >>> 0, batch.length);
    if (position !== "0") attempt("lseek", ours, BigInt(position), 0);
    let length = attempt("getdents64", ours, batch, room);
    if (length <= 0) return CONTINUE;
    let kept = dropHidden(caller, hiding, real, length);
    // With more room than ours, the kernel would go on to names that nobody has looked at.
    if (kept === length && (room < batch.length || length < room - LONGEST_ENTRY)) return CONTINUE;
    // The caller may have put another directory under that number since it opened one.
    if (!accessesAt(context, directory, READ).every((access) => context.use.allows(access)))
      return CONTINUE;
    // An empty answer would mean the end.
    while (kept === 0 && (length = call("getdents64", ours, batch, room)) > 0)
      kept = dropHidden(caller, hiding, real, length);
    deliver(caller, kept);
    caller.replace(theirs, ours, flags);
    return kept;
  });
}

export const LISTING_HANDLERS: Handlers<"getdents64"> = { getdents64: list };
