import { ambient, ambientCallback, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { restated } from "../call/errors.js";
import { canWrite, flagBits, READ, READ_WRITE } from "../call/flags.js";
import { native } from "../paths/text.js";
import { findToOpen } from "../resolve/find.js";
import { fileOptions } from "./file-options.js";

export function* readFile(call: Call, path: unknown, given: unknown): Task<unknown> {
  const options = fileOptions(given);
  const flag = flagBits(options["flag"] ?? 0);
  const needs = canWrite(flag) ? READ_WRITE : READ;
  if (call.isUnscoped(needs, path))
    return yield* ambient(call.sync, "readFile", path, { ...options, flag });

  const written = call.begin(needs, path);
  const { via, bits } = yield* findToOpen(call, { needs, written, syscall: "open" }, flag);
  try {
    return yield* ambientCallback(call.sync, "readFile", native(via), { ...options, flag: bits });
  } catch (error) {
    throw restated(error, "open", written);
  }
}
