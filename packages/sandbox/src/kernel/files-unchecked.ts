// The owner acts on absolute paths without links. What was judged by name is then what is opened.
import { fromBytes } from "@capward/std/internal";
import { AT_FDCWD, O_CLOEXEC, O_NOFOLLOW, O_PATH } from "./constants.js";
import { attempt, call, fail, withDescriptor } from "./syscall-unchecked.js";

const RESOLVE_NO_SYMLINKS = 4;
const how = Buffer.alloc(24);
const text = Buffer.alloc(16_384);

/** A descriptor, or an error number negated. `ELOOP` means that the path has a link in it. */
export function tryOpen(real: string, flags: number, mode = 0): number {
  how.writeUInt32LE(flags | O_CLOEXEC, 0);
  how.writeUInt32LE(mode, 8);
  how.writeUInt32LE(RESOLVE_NO_SYMLINKS, 16);
  return attempt("openat2", AT_FDCWD, real, how, how.length);
}

/** Holds the object of that name, which may be a link, without opening it. */
export function hold(real: string, flags: number = O_NOFOLLOW): number {
  const fd = tryOpen(real, O_PATH | flags);
  return fd < 0 ? fail(-fd) : fd;
}

/** What a link says, or an error number. */
export function readLink(path: string): string | number {
  const length = attempt("readlinkat", AT_FDCWD, path, text, text.length);
  return length < 0 ? -length : fromBytes(text.subarray(0, length));
}

/** The start of one of the kernel's short texts in /proc. */
export function readProc(path: string): string {
  return withDescriptor(call("openat", AT_FDCWD, path, O_CLOEXEC), (fd) =>
    text.toString("latin1", 0, call("read", fd, text, text.length)),
  );
}

export function pathOf(fd: number): string {
  return `/proc/thread-self/fd/${fd}`;
}
