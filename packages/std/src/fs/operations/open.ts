import type { FileHandle } from "node:fs/promises";
import { ambient, ambientCallback, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { restated } from "../call/errors.js";
import { canWrite, flagBits, needsOf } from "../call/flags.js";
import { Descriptor } from "../open/descriptor.js";
import { pathText } from "../paths/text.js";
import { opening } from "../resolve/locate.js";

function* openWith(
  api: typeof ambient,
  call: Call,
  path: unknown,
  flags: unknown,
  mode: unknown,
): Task<Descriptor> {
  const flag = flagBits(flags ?? 0);
  const needs = needsOf(flag);
  const isScoped = !call.isUnscoped(needs, path);
  let fd: number | FileHandle;
  if (isScoped) {
    const [place, bits] = yield* opening(call, call.begin(needs, path), flag);
    call.willOpen(1);
    const via = call.enter(place, needs, "open");
    try {
      fd = yield* api<number | FileHandle>(call.sync, "open", via, bits, mode);
    } catch (error) {
      throw restated(error, place.written);
    }
  } else fd = yield* api<number | FileHandle>(call.sync, "open", path, flag, mode);
  return new Descriptor(fd, call.use, {
    written: pathText(path),
    canWrite: canWrite(flag),
    isScoped,
  });
}

type Open = (call: Call, path: unknown, flags: unknown, mode: unknown) => Task<Descriptor>;

export const openDescriptor: Open = (...args) => openWith(ambientCallback, ...args);
/** The same, with one of Node's handles behind it. */
export const openHandle: Open = (...args) => openWith(ambient, ...args);
