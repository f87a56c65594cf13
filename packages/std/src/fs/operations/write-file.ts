import { ambient, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { flagBits, WRITE } from "../call/flags.js";
import { isChunks, untilEnd } from "../open/chunks.js";
import { descriptorOf } from "../open/descriptor.js";
import { opening } from "../resolve/locate.js";
import { fileOptions } from "./file-options.js";

function writing(defaultFlag: string) {
  return function* (call: Call, path: unknown, data: unknown, given: unknown): Task<unknown> {
    const options = fileOptions(given);
    const flag = flagBits((options["flag"] ||= defaultFlag));
    const open = descriptorOf(call, path, WRITE);
    if (open) return yield* open.writeAll(call.sync, data, options);
    if (!call.sync && call.use.canEnd && isChunks(data)) data = untilEnd(data, call.use);
    if (call.isUnscoped(WRITE, path)) {
      return yield* ambient(call.sync, "writeFile", path, data, {
        ...options,
        signal: call.signal(options["signal"]),
      });
    }

    const [place, bits] = yield* opening(call, call.begin(WRITE, path), flag);
    call.willOpen(1);
    const via = call.enter(place, WRITE, "open");
    // The chunks may be slow to come, or come from another call.
    if (isChunks(data)) call.endTurn();
    // Node takes the number 0 for "no flag given", which would truncate.
    const chosen = { ...options, flag: bits || "r", signal: call.signal(options["signal"]) };
    return yield* call.act([place.written], "writeFile", via, data, chosen);
  };
}

export const writeFile: ReturnType<typeof writing> = writing("w");
export const appendFile: ReturnType<typeof writing> = writing("a");
