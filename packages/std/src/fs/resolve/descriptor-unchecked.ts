// Linux: hold an object by a descriptor that can neither read nor write, ask the kernel where the
// object is, and act through /proc. Swapping a link after that changes nothing.
import { closeSync, fstatSync, lstatSync, openSync, readlinkSync } from "node:fs";
import { resolve } from "node:path";
import { ambientCallback } from "../call/ambient.js";
import { throwIfShortage } from "../call/shortage.js";
import { fromBytes, native } from "../paths/text.js";
import { NAMELESS, type Holder } from "./holder.js";
import type { Linkless } from "./linkless-unchecked.js";
import { O_PATH, ownMounts } from "./mounts-unchecked.js";

const DELETED = " (deleted)";
/** A file may be replaced between being held and being named. Then its successor is held. */
const TRIES = 8;

function identity({ dev, ino }: { dev: bigint; ino: bigint }): string {
  return `${dev}:${ino}`;
}

const heldBy = (fd: number): string => identity(fstatSync(fd, { bigint: true }));

function isAt(fd: number, real: string): boolean {
  try {
    return identity(lstatSync(native(real), { bigint: true })) === heldBy(fd);
  } catch (error) {
    throwIfShortage(error);
    return false;
  }
}

// These calls answer from the kernel's memory, so the promise forms make them directly too.
function whereIs(fd: number, via: string, path: string): string | undefined {
  let real = readlinkSync(via);
  if (real.includes("\uFFFD")) real = fromBytes(readlinkSync(via, "buffer"));
  // The kernel marks a removed file this way, and a file can also have such a name.
  if (real.endsWith(DELETED)) return isAt(fd, real) ? real : undefined;
  // A link in /proc can lead to what a mount has covered since, which keeps its old name.
  return real === path || real === resolve(path) || isAt(fd, real) ? real : undefined;
}

/** The holder, if this system has a /proc that tells the truth about descriptors. */
export function descriptorHolder(linkless: Linkless | null): Holder | undefined {
  if (process.platform !== "linux" && process.platform !== "android") return undefined;
  let descriptors: string;
  let isOwn: (fd: number) => boolean;
  try {
    // Naming the process spares the kernel the `self` link on every call.
    const self = `/proc/${readlinkSync("/proc/self")}`;
    descriptors = `${self}/fd/`;
    isOwn = ownMounts(self);
    const fd = openSync("/proc", O_PATH);
    try {
      if (readlinkSync(descriptors + fd) !== "/proc" || !isOwn(fd)) return undefined;
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    // Running out of descriptors must not switch the process to the weaker method for good.
    throwIfShortage(error);
    return undefined;
  }
  return function* hold(sync, path) {
    const name = linkless?.nameOf(path);
    if (linkless && name !== undefined) {
      const fd = linkless.hold(path, sync);
      if (fd >= 0) return { real: name, via: descriptors + fd, fd, release: () => closeSync(fd) };
    }
    for (let tries = 1; ; tries++) {
      const fd = sync
        ? openSync(native(path), O_PATH)
        : yield* ambientCallback<number>(false, "open", native(path), O_PATH);
      const via = descriptors + fd;
      let real: string | undefined;
      try {
        const own = isOwn(fd);
        real = own ? whereIs(fd, via, path) : undefined;
        if (!own || tries === TRIES) real ??= NAMELESS + heldBy(fd);
      } finally {
        if (real === undefined) closeSync(fd);
      }
      if (real !== undefined) return { real, via, fd, release: () => closeSync(fd) };
    }
  };
}
