import { ambient, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { restated } from "../call/errors.js";
import { flagBits, WRITE } from "../call/flags.js";
import { native } from "../paths/text.js";
import { findToOpen } from "../resolve/find.js";
import { fileOptions } from "./file-options.js";

export function* writeFile(call: Call, path: unknown, data: unknown, given: unknown): Task<void> {
  const options = fileOptions(given);
  const flag = flagBits(options["flag"] || "w");
  if (call.isUnscoped(WRITE, path))
    return yield* ambient<void>(call.sync, "writeFile", path, data, options);

  const written = call.begin(WRITE, path);
  const { via, bits } = yield* findToOpen(call, { needs: WRITE, written, syscall: "open" }, flag);
  try {
    // Node takes the number 0 for "no flag given", which would truncate.
    yield* ambient(call.sync, "writeFile", native(via), data, { ...options, flag: bits || "r" });
  } catch (error) {
    throw restated(error, "open", written);
  }
}
