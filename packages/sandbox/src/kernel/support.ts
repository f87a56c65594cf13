import { closeSync, openSync, readFileSync } from "node:fs";
import { CapError } from "@capward/core";
import { isError } from "@capward/std/internal";
import { O_PATH, RLIMIT_LOCKS, SECCOMP_GET_NOTIF_SIZES } from "./constants.js";
import { missingFeature, probeFeatures } from "./features.js";
import { readLink, readProc, tryOpen } from "./files-unchecked.js";
import { shortageIn, throwIfShortage } from "./shortage.js";
import { addressOf, attempt, close, Errno, words } from "./syscall-unchecked.js";

const NOTIF_SIZES_BYTES = 6;
const RLIM_INFINITY = -1n;

/** Yama's rule for reading another process: 1 lets only its ancestors, and more lets nobody. */
export function tracingScope(): number {
  try {
    return Number(readProc("/proc/sys/kernel/yama/ptrace_scope"));
  } catch (error) {
    throwIfShortage(error);
    return 0;
  }
}

function canReadMemory(): boolean {
  const byte = Buffer.alloc(1);
  const vector = words(addressOf(byte), 1);
  return attempt("process_vm_readv", process.pid, vector, 1, vector, 1, 0) === byte.length;
}

function missingInKernel(): string | undefined {
  const feature = missingFeature(probeFeatures());
  if (feature !== undefined) return feature;
  if (attempt("seccomp", SECCOMP_GET_NOTIF_SIZES, 0, Buffer.alloc(NOTIF_SIZES_BYTES)) < 0)
    return "seccomp's notifications are missing";
  if (readLink("/proc/self") !== String(process.pid))
    return "/proc is not mounted for this process's namespace";
  const root = tryOpen("/", O_PATH);
  if (root < 0) throwIfShortage(new Errno(-root));
  if (root < 0) return "the openat2 system call is blocked";
  close(root);
  if (!canReadMemory()) return "the process_vm_readv system call is blocked";
  if (tracingScope() > 1) return "kernel.yama.ptrace_scope is above 1, so no child can be served";
  const limit = Buffer.alloc(16);
  if (
    attempt("prlimit64", 0, RLIMIT_LOCKS, 0, limit) < 0 ||
    limit.readBigInt64LE(8) !== RLIM_INFINITY
  )
    return "the hard limit on file locks is set, and a sandbox needs it to mark its processes";
  return undefined;
}

function missing(): string | undefined {
  if (process.platform !== "linux") return `Linux is needed, and this is ${process.platform}`;
  if (process.arch !== "x64" && process.arch !== "arm64")
    return `x86-64 or arm64 is needed, and this is ${process.arch}`;
  if (process.release.name !== "node" || "bun" in process.versions || "deno" in process.versions)
    return "Node is needed to start the child";
  // The launcher is this very program, given `-e`. These would start the application again.
  if ("electron" in process.versions || process.getBuiltinModule("node:sea").isSea())
    return "Node is needed to start the child, and this program only has Node built in";
  try {
    // Node's loader would take a file that it cannot open for one that is missing.
    closeSync(openSync("/", O_PATH));
    return missingInKernel();
  } catch (error) {
    throwIfShortage(error);
    return `koffi could not be loaded: ${isError(error) ? error.message : "no reason given"}`;
  }
}

/** A sandbox marks its processes by a limit on file locks of 16 digits. It can hide koffi from them. */
function isInSandbox(): boolean {
  try {
    return /^Max file locks +\d{16} /m.test(readFileSync("/proc/self/limits", "latin1"));
  } catch {
    return false;
  }
}

let isSupported = false;

/** Why no child can be confined, if that is so. It throws if a shortage keeps it from telling. */
export function whyUnsupported(): string | undefined {
  const reason = isSupported ? undefined : missing();
  isSupported = reason === undefined;
  return reason !== undefined && isInSandbox()
    ? "this process is in a sandbox, and sandboxes do not nest"
    : reason;
}

/** The shortage behind a failed start, if there is one. */
export function startFailure(reason: string, cause: unknown): Error {
  return shortageIn(cause) ?? unsupported(reason, cause instanceof Errno ? undefined : cause);
}

export function unsupported(reason: string, cause?: unknown): CapError {
  const message = `The child cannot be confined, so it was not started: ${reason}.`;
  return new CapError("ERR_CAP_UNSUPPORTED", message, {
    permission: "process.spawn.confined",
    cause,
  });
}
