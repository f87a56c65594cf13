import { isAscii } from "node:buffer";
import { closeSync, constants, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { types } from "node:util";

/** The size past which a file is not read. */
export const MAX_FILE_BYTES: number = 32 * 1024 * 1024;

/** Words a failure for a report. The system's own messages hold absolute paths. */
export function reasonOf(error: unknown): string {
  if (!types.isNativeError(error)) return String(error);
  return "code" in error ? `cannot be read (${String(error.code)})` : error.message;
}

let room = Buffer.alloc(0);

/** The result is valid until the next call. */
function readBytes(path: string): Buffer {
  // Without O_NONBLOCK, opening a FIFO waits for a writer.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) throw new Error("not a regular file");
    if (stats.size > MAX_FILE_BYTES) {
      throw new Error(
        `too large: ${stats.size} bytes, and the limit is ${MAX_FILE_BYTES / 2 ** 20} MiB`,
      );
    }
    // One byte more than it has, so that one call shows where it ends.
    if (room.length <= stats.size) room = Buffer.allocUnsafeSlow(stats.size + 1);
    const count = readSync(descriptor, room, 0, stats.size + 1, 0);
    return count === stats.size ? room.subarray(0, count) : readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Only the start counts. Valid UTF-8 code has no NUL there, but it could hide behind a comment
  // full of them if they were counted further in.
  const [first, second, third, fourth] = bytes;
  if (first && second === 0 && fourth === 0) return "utf-16le";
  if (first === 0 && second && third === 0) return "utf-16be";
  return "utf-8";
}

/** Reads UTF-8 or UTF-16, without its byte-order mark. An error's message is a reason to show. */
export function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readBytes(path);
  } catch (error) {
    throw new Error(reasonOf(error), { cause: error });
  }
  const encoding = encodingOf(bytes);
  if (encoding === "utf-8" && isAscii(bytes)) return bytes.toString("latin1");
  return new TextDecoder(encoding).decode(bytes);
}
