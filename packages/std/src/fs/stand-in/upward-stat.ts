// Before a copy or a move, fs-extra compares the inode of each directory above the destination with
// the source's. It goes as far as the root, and takes any error but a missing directory for failure.
import { dirname, resolve } from "node:path";
import { CapError } from "@capward/core";
import type { Task } from "../call/ambient.js";
import { isRecord } from "../call/arguments.js";
import type { Call } from "../call/call.js";
import { systemError } from "../call/errors.js";
import type { Operation } from "../call/forms.js";

const REMEMBERED = 4096;

/** A `stat` for which such a walk finds nothing above the scope. It allows no more than `stat`. */
export function endingUpwardWalks(stat: Operation): Operation {
  const nextSteps = new Set<string>();
  const expectAbove = (path: string): void => {
    nextSteps.delete(dirname(path));
    if (nextSteps.size === REMEMBERED) nextSteps.delete(nextSteps.values().next().value ?? "");
    nextSteps.add(dirname(path));
  };
  return function* (call: Call, ...args: unknown[]): Task<unknown> {
    const [path, options] = args;
    const task = stat(call, ...(args as never[]));
    // Only a bigint holds an inode exactly, so other calls are no such walk and keep their refusal.
    if (typeof path !== "string" || !isRecord(options) || options["bigint"] !== true)
      return yield* task;
    const here = resolve(path);
    try {
      const stats = yield* task;
      expectAbove(here);
      return stats;
    } catch (error) {
      const isOutside = error instanceof CapError && error.code === "ERR_CAP_SCOPE";
      if (!isOutside || !nextSteps.has(here)) throw error;
      expectAbove(here);
      throw Object.assign(systemError("ENOENT", "stat", path), { cause: error });
    }
  };
}
