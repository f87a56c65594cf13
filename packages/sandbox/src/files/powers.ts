// An owner that is root has powers that its child has given up, and must not lend them.
import { fstatSync } from "node:fs";
import { _LINUX_CAPABILITY_VERSION_3, EPERM } from "../kernel/constants.js";
import { call, fail } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";

const THIS_THREAD = 0;
/** Where the low and the high half of each set lie in what `capget` gives. */
const [EFFECTIVE, PERMITTED] = [
  [0, 12],
  [4, 16],
];
export const SET_ID = 0o6000;

function header(tid: number): Buffer {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeUInt32LE(_LINUX_CAPABILITY_VERSION_3, 0);
  bytes.writeUInt32LE(tid, 4);
  return bytes;
}

function powersOf(tid: number): Buffer {
  const sets = Buffer.allocUnsafe(24);
  call("capget", header(tid), sets);
  return sets;
}

let hadPowers: boolean | undefined;

/** Asked once: a thread that is permitted none can never get any. */
function hasPowers(): boolean {
  return (hadPowers ??= PERMITTED.some((at) => powersOf(THIS_THREAD).readInt32LE(at) !== 0));
}

/**
 * Runs `work` with none of Linux's capabilities but the caller's, if the caller still waits. They
 * belong to a thread, so `work` must be synchronous, and must run none of the user's code.
 */
export function asCaller<T>(caller: Caller, work: () => T): T {
  const theirs = hasPowers() ? powersOf(caller.tid) : undefined;
  caller.confirm();
  if (!theirs) return work();
  const ours = powersOf(THIS_THREAD);
  const shared = Buffer.from(ours);
  for (const at of EFFECTIVE)
    shared.writeInt32LE(ours.readInt32LE(at) & theirs.readInt32LE(at), at);
  call("capset", header(THIS_THREAD), shared);
  try {
    return work();
  } finally {
    call("capset", header(THIS_THREAD), ours);
  }
}

/** Whether a set-id file of this process's would give whoever runs it more than an ordinary user has. */
export const isPrivileged = (): boolean => hasPowers() || process.geteuid?.() === 0;

/** Refuses a mode that would make this file set-id with the powers that the child gave up. */
export function refuseSetId(mode: number, fd: number): void {
  if (!(mode & SET_ID) || !isPrivileged()) return;
  const stats = fstatSync(fd);
  if (!stats.isDirectory() && mode & SET_ID & ~stats.mode) fail(EPERM);
}
