// The raw file system. Operations are generators that reach it through `Ambient`, so that one text
// serves both the promise and the sync form.
import nodeFs from "node:fs";
import nodePromises from "node:fs/promises";
import type * as Readline from "node:readline";

export { constants } from "node:fs";

/** Work that yields each promise it waits for. In the sync form it never yields. */
export type Task<T> = Generator<Promise<unknown>, T, unknown>;

type Raw = (...args: unknown[]) => unknown;
export type Name = keyof typeof nodePromises;
type CallbackName = Name | "fstat";

const twins: Partial<Record<CallbackName, string>> = Object.create(null) as object;

/** Looked up each time, so that tracing tools which wrap `node:fs` still see the call. */
function syncTwin(name: CallbackName): Raw {
  return nodeFs[(twins[name] ??= `${name}Sync`) as "statSync"] as Raw;
}

/** For arguments that name no file: those of a trial call, or a descriptor that was judged when opened. */
export const nodeFunction = (name: string): Raw => nodeFs[name as "stat"] as Raw;
export const nodePromise = (name: string): Raw => nodePromises[name as "stat"] as Raw;
export const nodeDir = (...args: unknown[]): unknown => Reflect.construct(nodeFs.Dir, args);

/** Loaded at first use, since few programs read a handle line by line. */
export const nodeReadline = (): typeof Readline => process.getBuiltinModule("node:readline");

export const ambientWatch = ((...args: [string]) => nodeFs.watch(...args)) as typeof nodeFs.watch;

export function ambientReadFileSync(path: string | Buffer | number, encoding: unknown): unknown {
  return nodeFs.readFileSync(path, encoding as BufferEncoding);
}

export function ambientCloseSync(fd: number): void {
  nodeFs.closeSync(fd);
}

export function ambientClose(fd: number): Promise<void> {
  return new Promise((resolve, reject) =>
    nodeFs.close(fd, (error) => (error ? reject(error) : resolve())),
  );
}

/** Node's own function, or its sync twin. */
export function* ambient<T>(sync: boolean, name: Name, ...args: unknown[]): Task<T> {
  if (sync) return syncTwin(name)(...args) as T;
  return (yield (nodePromises[name as "stat"] as Raw)(...args) as Promise<unknown>) as T;
}

/** The same through Node's callback API, which deals in plain descriptors and costs less. */
export function* ambientCallback<T>(
  sync: boolean,
  name: CallbackName,
  ...args: unknown[]
): Task<T> {
  if (sync) return syncTwin(name)(...args) as T;
  return (yield new Promise((resolve, reject) => {
    (nodeFs[name as "stat"] as Raw)(...args, (error: Error | null, value: unknown) =>
      error ? reject(error) : resolve(value),
    );
  })) as T;
}

/** Runs a task that was started in the sync form. */
export function now<T>(task: Task<T>): T {
  return task.next().value as T;
}
