// A spawn that runs out of descriptors half way leaks its pipes.
import type { ChildProcess } from "node:child_process";
import { shortage } from "../libraries/ambient-shortage.js";
import { IS_BUN } from "../runtime.js";
import type { Request } from "./request.js";

/** The pair over which Node hears whether the program started. */
const OWN_DESCRIPTORS = 2;
/** A synchronous call makes an event loop of its own. */
const LOOP_DESCRIPTORS = 5;
const STANDARD_STREAMS = 3;

function pipesIn(stdio: unknown): number {
  const given: unknown[] = Array.isArray(stdio) ? stdio : [stdio, stdio, stdio];
  let pipes = 0;
  for (let place = 0; place < Math.max(given.length, STANDARD_STREAMS); place++) {
    const entry = given[place] ?? (place < STANDARD_STREAMS ? "pipe" : "ignore");
    if (entry === "pipe" || entry === "overlapped" || entry === "ipc") pipes++;
  }
  return pipes;
}

/** Throws the error that Node's function would give if too few descriptors are free. */
export function checkRoom(
  name: "spawn" | "spawnSync",
  { file: path, args, options }: Request,
): void {
  const own = OWN_DESCRIPTORS + (name === "spawn" ? 0 : LOOP_DESCRIPTORS);
  const error = IS_BUN ? undefined : shortage(own + 2 * pipesIn(options["stdio"]));
  if (!error) return;
  const syscall = `${name} ${path}`;
  const fields = { errno: error.errno, code: error.code, syscall, path, spawnargs: args };
  throw Object.assign(new Error(`${syscall} ${error.code}`), fields);
}

/** What Node's `spawnSync` returns for such a start. */
export function unstartedSync(error: Error): object {
  return { error, status: null, signal: null, output: null, pid: 0, stdout: null, stderr: null };
}

/** What Node gives for such a start: a child with no id or streams, which emits the error and closes. */
export function unstarted(error: NodeJS.ErrnoException): ChildProcess {
  const { EventEmitter } = process.getBuiltinModule("node:events");
  const { ChildProcess } = process.getBuiltinModule("node:child_process");
  // Its own constructor would make a handle that nothing closes.
  const child = Reflect.construct(EventEmitter, [], ChildProcess) as ChildProcess;
  const exitCode = error.errno;
  process.nextTick(() => {
    child.emit("error", error);
    child.emit("close", exitCode, null);
  });
  const state = { exitCode, signalCode: null, killed: false, connected: false };
  return Object.defineProperty(Object.assign(child, state), "spawn", { value: undefined });
}
