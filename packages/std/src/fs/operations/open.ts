import { ambientCallback, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { restated } from "../call/errors.js";
import { canWrite, flagBits, needsOf } from "../call/flags.js";
import { Descriptor } from "../open/descriptor.js";
import { pathText } from "../paths/text.js";
import { opening } from "../resolve/locate.js";

export function* openDescriptor(
  call: Call,
  path: unknown,
  flags: unknown,
  mode: unknown,
): Task<Descriptor> {
  const flag = flagBits(flags ?? 0);
  const needs = needsOf(flag);
  const isScoped = !call.isUnscoped(needs, path);
  let fd: number;
  if (isScoped) {
    const [place, bits] = yield* opening(call, call.begin(needs, path), flag);
    const via = call.enter(place, needs, "open");
    try {
      fd = yield* ambientCallback<number>(call.sync, "open", via, bits, mode);
    } catch (error) {
      throw restated(error, place.written);
    }
  } else fd = yield* ambientCallback<number>(call.sync, "open", path, flag, mode);
  return new Descriptor(fd, call.use, {
    written: pathText(path),
    canWrite: canWrite(flag),
    isScoped,
  });
}
