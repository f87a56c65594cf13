// Operations that are one system call on one place.
import { ambient, type Name, type Task } from "../call/ambient.js";
import { isRecord } from "../call/arguments.js";
import type { Call } from "../call/call.js";
import { codeOf, isSystemError } from "../call/errors.js";
import { READ, WRITE, type Needs } from "../call/flags.js";
import { encoded } from "../paths/text.js";
import { entry, object, unfollowed, type Locate } from "../resolve/locate.js";
import { at } from "../resolve/place.js";
import { fileOptions } from "./file-options.js";

type Single = (call: Call, path: unknown, ...rest: unknown[]) => Task<unknown>;

function single(name: Name, needs: Needs, locate: Locate, syscall: string = name): Single {
  return function* (call, path, ...rest) {
    if (call.isUnscoped(needs, path)) return yield* ambient(call.sync, name, path, ...rest);
    const place = yield* locate(call, call.begin(needs, path));
    if (name === "mkdir") call.foresee(at(place, needs, "directory"));
    return yield* call.act([place.written], name, call.enter(place, needs, syscall), ...rest);
  };
}

function statting(operation: Single): Single {
  return function* (call, path, given) {
    const options = isRecord(given) ? given : {};
    try {
      return yield* operation(call, path, options);
    } catch (error) {
      const isMissing = codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR";
      if (call.sync && options["throwIfNoEntry"] === false && isMissing) return undefined;
      throw error;
    }
  };
}

export const stat: Single = statting(single("stat", READ, object));
export const lstat: Single = statting(single("lstat", READ, unfollowed));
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
    if (isSystemError(error)) return false;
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
