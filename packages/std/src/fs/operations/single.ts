// Operations that are one system call on one place.
import { ambient, ambientCallback, type Name, type Task } from "../call/ambient.js";
import { isRecord } from "../call/arguments.js";
import type { Call } from "../call/call.js";
import { codeOf, isSystemError } from "../call/errors.js";
import { READ, WRITE, type Needs } from "../call/flags.js";
import { isShortage, throwIfShortage } from "../call/shortage.js";
import { encoded } from "../paths/text.js";
import { entry, object, unfollowed, type Locate } from "../resolve/locate.js";
import { at } from "../resolve/place.js";
import { fileOptions } from "./file-options.js";

type Single = (call: Call, path: unknown, ...rest: unknown[]) => Task<unknown>;

function single(name: Name, needs: Needs, locate: Locate, syscall: string = name): Single {
  return function* (call, path, ...rest) {
    if (call.isUnscoped(needs, path)) return yield* ambient(call.sync, name, path, ...rest);
    const place = yield* locate(call, call.begin(needs, path));
    if (name === "truncate") call.willOpen(1);
    if (name === "mkdir") call.foresee(at(place, needs, "directory"));
    const via = call.enter(place, needs, syscall);
    // Asking the descriptor spares the kernel a walk through /proc.
    const fd = name === "stat" ? call.descriptorAt(via) : undefined;
    if (fd !== undefined) return yield* ambientCallback(call.sync, "fstat", fd, ...rest);
    return yield* call.act([place.written], name, via, ...rest);
  };
}

/** For each way to be missing, a path that is always missing in that way. */
const MISSING = new Map([
  ["ENOENT", ""],
  ["ENOTDIR", "/dev/null/x"],
]);

/** Whether `throwIfNoEntry: false` covers this failure. That varies by form and version, so ask. */
function* isForgiven(sync: boolean, name: Name, code = ""): Task<boolean> {
  if (sync && code === "ENOENT") return true;
  const path = MISSING.get(code);
  if (path === undefined) return false;
  try {
    return (yield* ambient(sync, name, path, { throwIfNoEntry: false })) === undefined;
  } catch (error) {
    throwIfShortage(error);
    return false;
  }
}

function statting(name: Name, locate: Locate): Single {
  const operation = single(name, READ, locate);
  return function* (call, path, given) {
    const options = isRecord(given) ? given : {};
    try {
      return yield* operation(call, path, options);
    } catch (error) {
      const mayMiss = options["throwIfNoEntry"] === false;
      if (mayMiss && (yield* isForgiven(call.sync, name, codeOf(error)))) return undefined;
      throw error;
    }
  };
}

export const stat: Single = statting("stat", object);
export const lstat: Single = statting("lstat", unfollowed);
export const statfs: Single = single("statfs", READ, object);
export const access: Single = single("access", READ, object);
export const readlink: Single = single("readlink", READ, unfollowed);
export const unlink: Single = single("unlink", WRITE, entry);
export const chmod: Single = single("chmod", WRITE, object);
export const chown: Single = single("chown", WRITE, object);
export const lchown: Single = single("lchown", WRITE, unfollowed);
export const utimes: Single = single("utimes", WRITE, object, "utime");
export const lutimes: Single = single("lutimes", WRITE, unfollowed, "lutime");
export const truncate: Single = single("truncate", WRITE, object, "open");
export const mkdirOne: Single = single("mkdir", WRITE, entry);
export const rmdirOne: Single = single("rmdir", WRITE, entry);

export function* exists(call: Call, path: unknown): Task<boolean> {
  try {
    yield* access(call, path);
    return true;
  } catch (error) {
    if (isSystemError(error) && !isShortage(error)) return false;
    throw error;
  }
}

export function* realpath(call: Call, path: unknown, given: unknown): Task<unknown> {
  const options = fileOptions(given);
  if (call.isUnscoped(READ, path)) return yield* ambient(call.sync, "realpath", path, options);
  const place = yield* object(call, call.begin(READ, path));
  call.enter(place, READ, "realpath");
  return encoded(place.real, options["encoding"]);
}
