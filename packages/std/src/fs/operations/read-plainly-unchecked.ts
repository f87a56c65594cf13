import { closeSync, fstatSync, read } from "node:fs";
import { ambientCallback, type Task } from "../call/ambient.js";

const SMALL = 8 * 2 ** 20;

/**
 * Each trip to the thread pool costs more than reading a small file. The size of a file that was
 * just opened, and closing one that was only read, wait for no disk, so they make no trip.
 */
export function* readPlainly(via: string | Buffer, options: { encoding: unknown }): Task<unknown> {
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
