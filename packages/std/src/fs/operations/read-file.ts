import { ambient, ambientCallback, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { restated } from "../call/errors.js";
import { canWrite, flagBits, READ, READ_WRITE } from "../call/flags.js";
import { descriptorOf } from "../open/descriptor.js";
import { opening } from "../resolve/locate.js";
import { fileOptions } from "./file-options.js";
import { readPlainly } from "./read-plainly-unchecked.js";

export function* readFile(call: Call, path: unknown, given: unknown): Task<unknown> {
  const options = fileOptions(given);
  const flag = flagBits(options["flag"] || 0);
  const needs = canWrite(flag) ? READ_WRITE : READ;
  const open = descriptorOf(call, path, READ);
  if (open) return yield* open.run(call.sync, "readFile", options);

  const signal = options["signal"];
  if (call.isUnscoped(needs, path)) {
    // Only the promise API takes a FileHandle, and only the other one a number.
    const api = typeof path === "object" ? ambient : ambientCallback;
    return yield* api(call.sync, "readFile", path, {
      encoding: options["encoding"],
      flag,
      signal: call.signal(signal),
    });
  }
  const [place, bits] = yield* opening(call, call.begin(needs, path), flag);
  call.willOpen(1);
  const via = call.enter(place, needs, "open");
  const chosen = { encoding: options["encoding"], flag: bits, signal: call.signal(signal) };
  try {
    const isPlain =
      !call.sync &&
      bits === 0 &&
      signal === undefined &&
      (chosen.encoding === undefined || chosen.encoding === "utf8");
    return yield* isPlain
      ? readPlainly(via, chosen)
      : ambientCallback(call.sync, "readFile", via, chosen);
  } catch (error) {
    throw restated(error, place.written);
  }
}
