import type { Dirent } from "node:fs";
import { join } from "node:path";
import { ambient, type Task } from "../call/ambient.js";
import { accessesTo, type Call } from "../call/call.js";
import { restated } from "../call/errors.js";
import { READ } from "../call/flags.js";
import { child } from "../paths/rules.js";
import { fromBytes, native } from "../paths/text.js";
import { findObject } from "../resolve/find.js";
import { fileOptions } from "./file-options.js";

export function* readdir(call: Call, path: unknown, given: unknown): Task<unknown> {
  const options = fileOptions(given);
  if (call.isUnscoped(READ, path)) return yield* ambient(call.sync, "readdir", path, options);

  const written = call.begin(READ, path);
  const { encoding, recursive, withFileTypes } = options;
  const top = yield* findObject(call, { needs: READ, written, syscall: "scandir" });
  const found: unknown[] = [];
  const queue = [""];
  for (const relative of queue) {
    const parentPath = relative ? join(written, relative) : written;
    let entries: Dirent<Buffer>[];
    try {
      const held = relative ? yield* call.hold(child(top, relative)) : undefined;
      // A directory outside the scope is listed by name, and not entered.
      if (held && !accessesTo(READ, held.real, parentPath).every((a) => call.use.allows(a)))
        continue;
      const via = native(held?.via ?? top);
      entries = yield* ambient<Dirent<Buffer>[]>(call.sync, "readdir", via, {
        encoding: "buffer",
        withFileTypes: true,
      });
    } catch (error) {
      throw restated(error, "scandir", parentPath);
    } finally {
      if (relative) call.releaseAllBut(1);
    }
    for (const entry of entries) {
      const below = join(relative, fromBytes(entry.name));
      if (recursive && entry.isDirectory()) queue.push(below);
      const bytes = withFileTypes ? entry.name : Buffer.from(native(below));
      const name =
        encoding === "buffer" ? bytes : bytes.toString((encoding ?? "utf8") as BufferEncoding);
      found.push(
        withFileTypes
          ? Object.assign(
              entry,
              { name, parentPath },
              Object.hasOwn(entry, "path") && { path: parentPath },
            )
          : name,
      );
    }
  }
  return found;
}
