// Reaches what has been judged, and nothing else.
import { AT_FDCWD, EACCES, O_CLOEXEC, O_DIRECTORY, O_PATH } from "../kernel/constants.js";
import { hold, pathOf, readLink, readProc } from "../kernel/files-unchecked.js";
import { call, close, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import { asCaller } from "./powers.js";
import type { Found } from "./resolve.js";

export function holdFound({ real, pathless }: Found): number {
  if (!pathless) return hold(real);
  const fd = call("openat", AT_FDCWD, pathless.link, O_PATH | O_CLOEXEC);
  // The child may have put something else under that number.
  if (readLink(pathOf(fd)) === pathless.text) return fd;
  close(fd);
  return fail(EACCES);
}

/** Runs `work` on what was found, with the caller's powers. */
export function onFound<T>(caller: Caller, found: Found, work: (fd: number) => T): T {
  if (!found.pathless) return asCaller(caller, () => withDescriptor(hold(found.real), work));
  // To reach another process's descriptor can take a power that the process itself does not need.
  return withDescriptor(holdFound(found), (fd) => asCaller(caller, () => work(fd)));
}

/** Runs `work` on the directory that holds an entry, and the entry's name. */
export function inParent<T>({ real }: Found, work: (directory: number, name: string) => T): T {
  const cut = real.lastIndexOf("/");
  const parent = hold(real.slice(0, cut) || "/", O_DIRECTORY);
  return withDescriptor(parent, (directory) => work(directory, real.slice(cut + 1) || "."));
}

/** The mode that the caller's umask leaves. */
export function masked(caller: Caller, mode: number): number {
  return mode & 0o7777 & ~parseInt(caller.status("Umask"), 8);
}

/** Whether the owner's own umask takes more from what it creates, which must then be put back. */
export function isCutByOwner(mode: number): boolean {
  const umask = /^Umask:\s*(\d+)/m.exec(readProc("/proc/self/status"))?.[1] ?? "0";
  return (mode & parseInt(umask, 8)) !== 0;
}

export function changeMode(fd: number, mode: number): number {
  return call("fchmodat", AT_FDCWD, pathOf(fd), mode);
}
