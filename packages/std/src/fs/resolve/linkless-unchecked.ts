// Linux's `openat2` can refuse every link on a path. What it opens then is where the path says, in
// this process's own mounts, so there is no need to ask. Node has no such call; `koffi` makes it.
import { closeSync } from "node:fs";
import { checkSpare } from "../../libraries/ambient-shortage.js";
import { loadKoffi } from "../../libraries/koffi-unchecked.js";
import { throwIfShortage } from "../call/shortage.js";
import { plainName } from "../paths/plain-name.js";
import { O_PATH } from "./mounts-unchecked.js";

const OPENAT2 = 437;
const GETCWD = process.arch === "x64" ? 79 : 17;
const AT_FDCWD = -100;
const PATH_MAX = 4096;
const O_CLOEXEC = 0o2000000;
const RESOLVE_NO_SYMLINKS = 0x04;
const RESOLVE_CACHED = 0x20;

/** Opens paths that have no link. Each failure is only a reason to take the longer way. */
export interface Linkless {
  /** Where the path leads if it has no link. It has to be known before the path is opened. */
  nameOf(path: string): string | undefined;
  /** A descriptor that can neither read nor write, or -1. With `mayWait` false, no disk is asked. */
  hold(path: string, mayWait: boolean): number;
  /** A descriptor for reading, or -1. This opens devices and FIFOs, so judge the name first. */
  read(path: string): number;
}

/** The kernel's `struct open_how`. */
const how = (flags: number, resolve: number): BigUint64Array =>
  new BigUint64Array([BigInt(flags | O_CLOEXEC), 0n, BigInt(RESOLVE_NO_SYMLINKS | resolve)]);

function isSuitable(): boolean {
  if (process.platform !== "linux" || (process.arch !== "x64" && process.arch !== "arm64"))
    return false;
  // The addon would go round Node's permission model, and Deno would ask the user about it.
  if (process.permission || process.versions["deno"] || process.versions["bun"]) return false;
  // Node closes what a terminated worker has open, but only if Node opened it.
  return process.getBuiltinModule("node:worker_threads").isMainThread;
}

function bind(): Linkless {
  const libc = loadKoffi().load(null);
  const openat2 = libc.func("long syscall(long, long, const char *, const void *, size_t)");
  // The C library's own `getcwd` may make up a name for a directory of another mount namespace.
  const getcwd = libc.func("long syscall(long, void *, size_t)");
  const [held, cached, reading] = [how(O_PATH, 0), how(O_PATH, RESOLVE_CACHED), how(0, 0)];
  const open = (path: string, way: BigUint64Array): number =>
    openat2(OPENAT2, AT_FDCWD, path, way, 24);

  const bytes = Buffer.alloc(PATH_MAX);
  /** `process.cwd()` is remembered, and so is wrong once the directory has been moved. */
  function workingDirectory(): string | undefined {
    const size = getcwd(GETCWD, bytes, PATH_MAX);
    const name = size > 0 ? bytes.toString("utf8", 0, size - 1) : "";
    return name[0] === "/" && !name.includes("\uFFFD") ? name : undefined;
  }

  return {
    nameOf(path) {
      // C would stop at a NUL, and so open another path than the one that is named.
      if (path.length >= PATH_MAX || path.includes("\0") || !path.isWellFormed()) return undefined;
      const start = path[0] === "/" ? "/" : workingDirectory();
      return start && plainName(start, path);
    },
    hold: (path, mayWait) => open(path, mayWait ? held : cached),
    read: (path) => open(path, reading),
  };
}

function tryLinkless(): Linkless | undefined {
  try {
    const calls = bind();
    const opens = (path: string): boolean => {
      const fd = calls.hold(path, true);
      if (fd >= 0) closeSync(fd);
      return fd >= 0;
    };
    return opens("/proc") && !opens("/proc/self") ? calls : undefined;
  } catch (error) {
    throwIfShortage(error);
    return undefined;
  }
}

/** The calls, if `koffi` loads and the kernel is seen to refuse a link. */
export function loadLinkless(): Linkless | undefined {
  if (!isSuitable()) return undefined;
  // Node's loader takes a file that it cannot open for a missing one, and remembers that.
  checkSpare(2);
  const calls = tryLinkless();
  if (!calls) checkSpare(2);
  return calls;
}
