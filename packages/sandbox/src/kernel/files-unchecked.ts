// The owner acts on absolute paths without links. What was judged by name is then what is opened.
import { fromBytes } from "@capward/std/internal";
import { AT_FDCWD, O_CLOEXEC, O_NOFOLLOW, O_PATH } from "./constants.js";
import { attempt, call, fail, Scratch, withDescriptor } from "./syscall-unchecked.js";

const RESOLVE_NO_SYMLINKS = 4;
const [opening, reading] = [new Scratch(24), new Scratch(16_384)];
const how = new Int32Array(opening.bytes.buffer);
const text = reading.bytes;

/** The first bytes of a buffer as a name. Nearly all are UTF-8, which is quickest to try. */
export function nameIn(bytes: Buffer, length: number): string {
  const name = bytes.toString(undefined, 0, length);
  return name.includes("\ufffd") ? fromBytes(bytes.subarray(0, length)) : name;
}

/** A descriptor, or an error number negated. `ELOOP` means that the path has a link in it. */
export function tryOpen(real: string, flags: number, mode = 0): number {
  how[0] = flags | O_CLOEXEC;
  how[2] = mode;
  how[4] = RESOLVE_NO_SYMLINKS;
  return attempt("openat2", AT_FDCWD, real, opening.address, how.byteLength);
}

/** Holds the object of that name, which may be a link, without opening it. */
export function hold(real: string, flags: number = O_NOFOLLOW): number {
  const fd = tryOpen(real, O_PATH | flags);
  return fd < 0 ? fail(-fd) : fd;
}

/** What a link says, or an error number. */
export function readLink(path: string): string | number {
  const length = attempt("readlinkat", AT_FDCWD, path, reading.address, text.length);
  return length < 0 ? -length : nameIn(text, length);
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
