// Linux: hold an object by a descriptor that can neither read nor write, ask the kernel where the
// object is, and act through /proc. Swapping a link after that changes nothing.
import { closeSync, fstatSync, lstatSync, openSync, readlinkSync } from "node:fs";
import { ambientCallback } from "../call/ambient.js";
import { fromBytes, native } from "../paths/text.js";
import type { Holder } from "./holder.js";

const O_PATH = 0o10000000;
const DELETED = " (deleted)";

// These calls answer from the kernel's memory, so the promise forms make them directly too.
function whereIs(fd: number, via: string): string {
  let real = readlinkSync(via);
  if (real.includes("\uFFFD")) real = fromBytes(readlinkSync(via, "buffer"));
  if (!real.endsWith(DELETED)) return real;
  // The kernel marks a removed file this way, and a file can also have such a name.
  const named = lstatSync(native(real), { bigint: true, throwIfNoEntry: false });
  const held = fstatSync(fd, { bigint: true });
  return named?.ino === held.ino && named.dev === held.dev ? real : real.slice(0, -DELETED.length);
}

/** The holder, if this system has a /proc that tells the truth about descriptors. */
export function descriptorHolder(): Holder | undefined {
  if (process.platform !== "linux" && process.platform !== "android") return undefined;
  let descriptors: string;
  try {
    // Naming the process spares the kernel the `self` link on every call.
    descriptors = `/proc/${readlinkSync("/proc/self")}/fd/`;
    const fd = openSync("/proc", O_PATH);
    try {
      if (readlinkSync(descriptors + fd) !== "/proc") return undefined;
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    // Running out of descriptors must not switch the process to the weaker method for good.
    if (/^E[MN]FILE$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
    return undefined;
  }
  return function* hold(sync, path) {
    const fd = sync
      ? openSync(native(path), O_PATH)
      : yield* ambientCallback<number>(false, "open", native(path), O_PATH);
    const via = descriptors + fd;
    try {
      return { real: whereIs(fd, via), via, release: () => closeSync(fd) };
    } catch (error) {
      closeSync(fd);
      throw error;
    }
  };
}
