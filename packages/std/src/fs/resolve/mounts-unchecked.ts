// The kernel names an object by its path in the mount namespace that the object belongs to. That
// name means something else here, unless the object is on one of this process's own mounts.
import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { hasOwn } from "../../intrinsics.js";

export const O_PATH = 0o10000000;
/** The number of a mount that has gone is given out again, so the list is not kept for long. */
const KEPT_MS = 1000;

const NEWLINE = 10;

/** The first number from `start` on, or 0. No method is called, since one could be replaced. */
function numberAt(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] as number) - 48;
    if (digit >= 0 && digit <= 9) value = value * 10 + digit;
    else if (value > 0) break;
  }
  return value;
}

/** Makes the test of whether a descriptor is on a mount of the process that `/proc/PID` shows. */
export function ownMounts(self: string): (fd: number) => boolean {
  const buffer = new Uint8Array(128);
  let mounts: Record<number, unknown> = {};
  let readAt = -Infinity;

  function mountOf(fd: number): number {
    const info = openSync(`${self}/fdinfo/${fd}`, 0);
    try {
      const size = readSync(info, buffer, 0, buffer.length, 0);
      // The lines are pos, flags and mnt_id, in that order.
      let at = 0;
      for (let lines = 0; lines < 2 && at < size; at++) if (buffer[at] === NEWLINE) lines++;
      return numberAt(buffer, at, size);
    } finally {
      closeSync(info);
    }
  }

  function readMounts(): void {
    const listed = readFileSync(`${self}/mountinfo`);
    // After a chroot, the list leaves out the mount that holds the root.
    const root = openSync("/", O_PATH);
    try {
      mounts = { [mountOf(root)]: true };
    } finally {
      closeSync(root);
    }
    for (let at = 0; at < listed.length; at++)
      if (at === 0 || listed[at - 1] === NEWLINE)
        mounts[numberAt(listed, at, listed.length)] = true;
    readAt = performance.now();
  }

  return (fd) => {
    const mount = mountOf(fd);
    if (!hasOwn(mounts, mount) || performance.now() - readAt > KEPT_MS) readMounts();
    return hasOwn(mounts, mount);
  };
}
