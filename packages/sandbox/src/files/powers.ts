// An owner that is root has powers that its child has given up, and must not lend them.
import { fstatSync } from "node:fs";
import { _LINUX_CAPABILITY_VERSION_3, EPERM } from "../kernel/constants.js";
import { call, fail, Scratch } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";

const THIS_THREAD = 0;
/** The 32-bit fields that `capget` gives: the low half of each set, and then the high half. */
const [EFFECTIVE, PERMITTED, HIGH, FIELDS] = [0, 1, 3, 6];
export const SET_ID = 0o6000;

const [naming, passed] = [new Scratch(8), new Scratch(4 * FIELDS)];
const header = new Int32Array(naming.bytes.buffer);
const sets = new Int32Array(passed.bytes.buffer);

/** Fills `sets` from a thread, or gives them to it. */
function exchange(name: "capget" | "capset", tid: number): void {
  header[0] = _LINUX_CAPABILITY_VERSION_3;
  header[1] = tid;
  call(name, naming.address, passed.address);
}

function powersOf(tid: number): Int32Array {
  exchange("capget", tid);
  return sets.slice();
}

let hadPowers: boolean | undefined;

/** Asked once: a thread that is permitted none can never get any. */
function hasPowers(): boolean {
  return (hadPowers ??= powersOf(THIS_THREAD).some(
    (bits, at) => at % HIGH === PERMITTED && bits !== 0,
  ));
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
  for (let at = EFFECTIVE; at < FIELDS; at += HIGH) sets[at] = (ours[at] ?? 0) & (theirs[at] ?? 0);
  exchange("capset", THIS_THREAD);
  try {
    return work();
  } finally {
    sets.set(ours);
    exchange("capset", THIS_THREAD);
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
