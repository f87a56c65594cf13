// The three forms of each function that takes a path, with the capability and `cwd` filled in.
import { promisify } from "node:util";
import type { Cap } from "@capward/core";
import { isDescriptor, isOptionsAt, isPathAt, isRecord, settled } from "../call/arguments.js";
import { promiseForm, syncForm, type Operation } from "../call/forms.js";
import { isShortage, throwIfShortage } from "../call/shortage.js";
import {
  checkCallback,
  validateArguments,
  validated,
  validateArgumentsAsync,
} from "../call/validate.js";
import { descriptors, type Descriptor } from "../open/descriptor.js";
import type { DescriptorTable } from "../open/table.js";
import { openDescriptor } from "../operations/open.js";
import { operations } from "../operations/table.js";
import { endingUpwardWalks } from "./upward-stat.js";

export type Loose = (...args: unknown[]) => unknown;
type Later = (...args: unknown[]) => Promise<unknown>;
export type Functions = Record<string, Loose>;

/** Where the callback stands in the functions that Node starts without one, to crash or hang later. */
const UNCHECKED_CALLBACK = new Map([
  ["rm", 2],
  ["symlink", 3],
]);

const SHORTAGE_PAUSE_MS = 20;

function withCallback(name: string, run: Later): Loose {
  return (...given) => {
    const args = settled(name, given);
    const slot = UNCHECKED_CALLBACK.get(name);
    if (slot && typeof args[slot - 1] !== "function") checkCallback(args[slot]);
    validateArguments(name, "callback", args);
    const at = args.findLastIndex((arg) => typeof arg === "function");
    const done = args[at];
    checkCallback(done);
    // Node took these, and some of its callback forms take null where its promise forms do not.
    const rest = args
      .slice(0, at)
      .map((arg, i) => (isOptionsAt(name, i) ? (arg ?? undefined) : arg));
    // Outside the promise, so that a callback that throws is an uncaught exception, as in Node.
    run(...rest).then(
      (value) => process.nextTick(() => (value === undefined ? done(null) : done(null, value))),
      (error: unknown) => process.nextTick(done, error),
    );
  };
}

export function pathCalls(
  cap: Cap,
  rooted: (path: unknown) => unknown,
  table: DescriptorTable,
): { fs: Functions; promises: Functions } {
  const prepared = (name: string, args: unknown[]): unknown[] =>
    settled(name, args).map((arg, index) => {
      // A link's text is not a path from `cwd`.
      if (!isPathAt(name, index) || (name === "symlink" && index === 0)) return arg;
      if (!isDescriptor(name, arg)) return rooted(arg);
      // Where Node takes a number in place of a path, only one of this object's own will do.
      const handle = { fd: undefined };
      descriptors.set(handle, table.get(arg, "read"));
      return handle;
    });
  const forms = (name: string, operation: Operation): [Loose, Later] => {
    const [now, later] = [syncForm(operation), promiseForm(operation)];
    return [
      (...args) => now(cap, ...prepared(name, args)),
      async (...args) => later(cap, ...prepared(name, args)),
    ];
  };

  const fs = table.functions();
  const promises: Functions = {};
  const own = { ...operations, stat: endingUpwardWalks(operations.stat) };
  for (const [name, operation] of Object.entries(own)) {
    if (name === "exists") continue;
    const [now, later] = forms(name, operation);
    Object.assign(fs, { [name]: withCallback(name, later), [`${name}Sync`]: now });
    promises[name] = async (...args) => {
      // Since Node 26, the promise form of `stat` takes less for options than its other forms.
      const isOdd = name.endsWith("stat") && args[1] !== undefined && !isRecord(args[1]);
      if (isOdd || (typeof args[0] === "number" && !table.has(args[0])))
        await validateArgumentsAsync(name, args);
      return later(...args);
    };
  }
  for (const name of ["realpath", "realpathSync"])
    Object.assign(fs[name] as Loose, { native: fs[name] });
  for (const name of ["truncate", "truncateSync"]) {
    const [byPath, byNumber] = [fs[name] as Loose, fs[`f${name}`] as Loose];
    fs[name] = (...args) => (isDescriptor("truncate", args[0]) ? byNumber : byPath)(...args);
  }

  const [openNow, openLater] = forms("open", validated("open", openDescriptor));
  const [existsNow, existsLater] = forms("exists", operations.exists);
  // The callback has no place for an error, so in a shortage it waits until there is an answer.
  const found = async (path: unknown): Promise<unknown> => {
    for (;;) {
      try {
        return await existsLater(path);
      } catch (error) {
        if (!isShortage(error)) return false;
      }
      await new Promise((resolve) => setTimeout(resolve, SHORTAGE_PAUSE_MS));
    }
  };
  const exists = (path: unknown, done: unknown): void => {
    checkCallback(done);
    void found(path).then((answer) => process.nextTick(done, answer));
  };
  Object.assign(fs, {
    open: withCallback("open", async (...args) =>
      table.add((await openLater(...args)) as Descriptor),
    ),
    openSync: (...args: unknown[]) => table.add(openNow(...args) as Descriptor),
    // Libraries probe parent directories with these two, so a refusal is `false`.
    exists: Object.assign(exists, { [promisify.custom]: found }),
    existsSync(path: unknown) {
      try {
        return existsNow(path);
      } catch (error) {
        throwIfShortage(error);
        return false;
      }
    },
  });
  return { fs, promises };
}
