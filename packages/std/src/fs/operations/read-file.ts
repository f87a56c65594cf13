import { closeSync, fstatSync, read } from "node:fs";
import { ambient, ambientCallback, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { restated } from "../call/errors.js";
import { canWrite, flagBits, READ, READ_WRITE } from "../call/flags.js";
import { descriptorOf } from "../open/descriptor.js";
import { opening } from "../resolve/locate.js";
import { fileOptions } from "./file-options.js";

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

const SMALL = 8 * 2 ** 20;

/**
 * Each trip to the thread pool costs more than reading a small file. The size of a file that was
 * just opened, and closing one that was only read, wait for no disk, so they make no trip.
 */
function* readPlainly(via: string | Buffer, options: { encoding: unknown }): Task<unknown> {
  const fd = yield* ambientCallback<number>(false, "open", via, 0);
  try {
    const stats = fstatSync(fd);
    if (stats.isFile() && stats.size > 0 && stats.size <= SMALL) {
      const buffer = Buffer.allocUnsafeSlow(stats.size);
      const count = yield new Promise((resolve, reject) => {
        read(fd, buffer, 0, buffer.length, 0, (error, bytes) =>
          error ? reject(error) : resolve(bytes),
        );
      });
      if (count === buffer.length) return options.encoding ? buffer.toString() : buffer;
    }
    // Given a descriptor, Node 20 does not report that it is a directory's.
    return yield* ambientCallback(false, "readFile", stats.isDirectory() ? via : fd, options);
  } finally {
    closeSync(fd);
  }
}
