// The kernel names an object by its path in the mount namespace that the object belongs to. That
// name means something else here, unless the object is on one of this process's own mounts.
import { closeSync, openSync, readFileSync, readSync } from "node:fs";

export const O_PATH = 0o10000000;
/** The number of a mount that has gone is given out again, so the list is not kept for long. */
const KEPT_MS = 1000;

/** Makes the test of whether a descriptor is on a mount of the process that `/proc/PID` shows. */
export function ownMounts(self: string): (fd: number) => boolean {
  const buffer = Buffer.alloc(128);
  let mounts = new Set<number>();
  let readAt = -Infinity;

  function mountOf(fd: number): number {
    const info = openSync(`${self}/fdinfo/${fd}`, 0);
    try {
      const size = readSync(info, buffer, 0, buffer.length, 0);
      return Number(/^mnt_id:\s*(\d+)/m.exec(buffer.toString("latin1", 0, size))?.[1] ?? 0);
    } finally {
      closeSync(info);
    }
  }

  function readMounts(): void {
    const listed = readFileSync(`${self}/mountinfo`, "latin1");
    // After a chroot, the list leaves out the mount that holds the root.
    const root = openSync("/", O_PATH);
    try {
      mounts = new Set([mountOf(root)]);
    } finally {
      closeSync(root);
    }
    for (const [id] of listed.matchAll(/(?<=^|\n)\d+/g)) mounts.add(Number(id));
    readAt = performance.now();
  }

  return (fd) => {
    const mount = mountOf(fd);
    if (!mounts.has(mount) || performance.now() - readAt > KEPT_MS) readMounts();
    return mounts.has(mount);
  };
}
