// Node judges the arguments. Before a call is allowed or charged, Node's own function is given them
// with a path that cannot exist. It either objects to an argument, or fails having touched nothing.
import type { FSWatcher } from "node:fs";
import { invalidType } from "../../options.js";
import { isAbortSignal, isDate } from "../../realm.js";
import { IS_BUN, IS_DENO } from "../../runtime.js";
import { native, pathText } from "../paths/text.js";
import { nodeDir, nodeFunction, nodePromise, type Task } from "./ambient.js";
import { isDataAt, isDescriptor, isOptionsAt, isPathAt, isRecord, settled } from "./arguments.js";
import type { Call } from "./call.js";
import { descriptorsFor } from "./shortage.js";
import type { Operation } from "./forms.js";

/** Longer than any system lets a name be, so it is refused before it is looked up. */
const NOWHERE = `/${"x".repeat(4200)}`;
/** Higher than any system lets a descriptor be. */
const NO_DESCRIPTOR = 2 ** 31 - 1;
const REMEMBERED = 512;

type Form = "sync" | "callback" | "promise";

const ignore = (): boolean => false;

/** A value that Node refuses as it refuses this one, with no getter to change its mind. */
function inert(value: unknown): unknown {
  if (typeof value === "function") return ignore;
  return Array.isArray(value) ? [] : isRecord(value) ? {} : value;
}

/** Hazard: whatever this gives reaches Node unjudged, so it must never name a file. */
function harmlessPath(name: string, form: Form, path: unknown): unknown {
  const text = pathText(path);
  if (text && text.includes("\0"))
    return typeof path === "string" ? path : Buffer.from(native(text));
  if (text !== undefined) return NOWHERE;
  if (isDescriptor(name, path)) return form === "promise" ? path : NOWHERE;
  return isRecord(path) && "fd" in path && isDescriptor(name, 0) ? NOWHERE : inert(path);
}

function harmless(name: string, form: Form, args: readonly unknown[]): unknown[] {
  return args.map((arg, index) => {
    if (isPathAt(name, index)) return harmlessPath(name, form, arg);
    if (isDataAt(name, index) && (typeof arg === "string" || ArrayBuffer.isView(arg))) return "";
    // Times seldom repeat, and one is as good as another.
    if (name.endsWith("utimes") && (Number.isFinite(arg) || isDate(arg))) return 0;
    if (name === "cp" && isOptionsAt(name, index) && isRecord(arg)) {
      // The caller's filter must not hear of the trial call, and this one ends it early.
      const { filter = ignore } = arg;
      return { ...arg, filter: typeof filter === "function" ? ignore : filter };
    }
    return typeof arg === "function" ? ignore : arg;
  });
}

/** Text that is the same for values that Node treats alike, if that can be known. */
function shapeOf(value: unknown, isOptions = false): string | undefined {
  if (value === NOWHERE) return "path";
  if (typeof value === "string") return value.length > 32 ? undefined : JSON.stringify(value);
  if (typeof value === "function") return "function";
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  if (value === undefined || value === null) return String(value);
  if (!isOptions || !isRecord(value)) return isAbortSignal(value) ? "signal" : undefined;
  let shape = "{";
  for (const key in value) {
    const inner = shapeOf(value[key]);
    if (inner === undefined) return undefined;
    shape += `${JSON.stringify(key)}:${inner},`;
  }
  return `${shape}}`;
}

/** A trial call costs several times what a small call does, and programs repeat a few shapes. */
const accepted = new Set<string>();

function isObjection(error: unknown): boolean {
  const { name, code, syscall } = error as NodeJS.ErrnoException;
  // In Bun and Deno, a failure of the system may name no call, and even have no code.
  if (syscall !== undefined || code === "ERR_ACCESS_DENIED") return false;
  return name === "TypeError" || name === "RangeError" || String(code).startsWith("ERR_");
}

function attempt(run: () => unknown): void {
  try {
    run();
  } catch (error) {
    if (isObjection(error)) throw error;
  }
}

function perform(name: string, form: Form, args: unknown[]): void {
  if (name === "watch") {
    // Deno reports the path's failure later, as an event.
    (nodeFunction(name)(args[0], args[1]) as FSWatcher).on("error", ignore).close();
    return;
  }
  // Node looks at these two arguments only once the file is open.
  if (name === "truncate" && form === "sync")
    attempt(() => nodeFunction("ftruncateSync")(NO_DESCRIPTOR, args[1]));
  if (name === "opendir" && isRecord(args[1]) && !IS_BUN && !IS_DENO)
    nodeDir({ close: ignore }, NOWHERE, args[1]);
  if (name === "cp" && form === "sync" && args[2] === undefined) args[2] = { filter: ignore };
  const run = nodeFunction(form === "sync" ? `${name}Sync` : name);
  // The other `realpath` makes a path of any value.
  (name === "realpath" ? (Reflect.get(run, "native") as typeof run) : run)(...args);
}

/** Throws what Node's function throws for these arguments before it goes to the disk. */
export function validateArguments(
  name: string,
  form: "sync" | "callback",
  given: readonly unknown[],
): void {
  const args = harmless(name, form, given);
  let shape: string | undefined = `${form} ${name}`;
  for (let index = 0; shape && index < args.length; index++) {
    const part = shapeOf(args[index], isOptionsAt(name, index));
    shape = part && `${shape} ${part}`;
  }
  if (shape && accepted.has(shape)) return;
  attempt(() => perform(name, form, args));
  if (accepted.size === REMEMBERED) accepted.clear();
  if (shape) accepted.add(shape);
}

/** Throws Node's error for a callback that is not a function. */
export function checkCallback(value: unknown): asserts value is (...args: unknown[]) => void {
  if (typeof value === "function") return;
  validateArguments("unlink", "callback", [NOWHERE, value]);
  // A wrapper around Node's function, such as graceful-fs's, may have let it through.
  throw invalidType("cb", "of type function");
}

/** Rejects as Node's promise form does for these arguments. */
export async function validateArgumentsAsync(
  name: string,
  given: readonly unknown[],
): Promise<void> {
  // Deno's would fail a second time, where nothing can catch it.
  if (name === "watch" && IS_DENO) return validateArguments(name, "callback", given);
  try {
    const result = nodePromise(name)(...harmless(name, "promise", given));
    await (name === "watch" ? (result as AsyncIterator<unknown>).next() : result);
  } catch (error) {
    if (isObjection(error)) throw error;
  }
}

/** The same for a function whose first argument can only be a descriptor. */
export function validateDescriptorArguments(
  name: string,
  fd: unknown,
  args: readonly unknown[],
): void {
  const isValid = typeof fd === "number" && (fd | 0) === fd && fd >= 0;
  const rest = args.map((arg) => (typeof arg === "function" ? ignore : arg));
  attempt(() => nodeFunction(name)(isValid ? NO_DESCRIPTOR : fd, ...rest));
}

/** The operation, for arguments that Node's function `name` accepts. */
export function validated(name: string, operation: Operation): Operation {
  return function* (call: Call, ...given: unknown[]): Task<unknown> {
    const args = settled(name, given);
    try {
      validateArguments(name, "sync", args);
    } catch (error) {
      // The promise form takes more, such as a stream for data, so it has the last word.
      if (call.sync || name === "truncate" || name === "opendir") throw error;
      yield validateArgumentsAsync(name, args);
    }
    call.nodeOpens = descriptorsFor(name, args);
    return yield* operation(call, ...(args as never[]));
  };
}
