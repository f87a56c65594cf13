import nodeFs from "node:fs";
import { CapError, type Use } from "@capward/core";
import { abortError, type Options } from "../../options.js";
import type { Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { systemError } from "../call/errors.js";
import { settle } from "../call/forms.js";
import type { Needs } from "../call/flags.js";

/** Node's functions on a descriptor, and whether each can change the file. */
export const CHANGES = {
  read: false,
  readv: false,
  readFile: false,
  fstat: false,
  fsync: false,
  fdatasync: false,
  write: true,
  writev: true,
  writeFile: true,
  ftruncate: true,
  fchmod: true,
  fchown: true,
  futimes: true,
} as const;
export type DescriptorCall = keyof typeof CHANGES;
export type Done = (error: Error | null, ...results: unknown[]) => void;
type Raw = (...args: unknown[]) => unknown;

/** An open file. The number stays in here, and the file closes when the capability ends. */
export class Descriptor {
  readonly #fd: number;
  readonly #use: Use;
  readonly #written: string | undefined;
  readonly #canWrite: boolean;
  readonly #isScoped: boolean;
  readonly #pending = new Set<Done>();
  readonly #endListeners = new Set<(error: CapError) => void>();
  readonly #aborter = new AbortController();
  #stop: (() => void) | undefined;
  #closed: Promise<void> | undefined;
  #whenIdle: (() => void) | undefined;
  #ending: CapError | undefined;

  constructor(
    fd: number,
    use: Use,
    opened: { written: string | undefined; canWrite: boolean; isScoped: boolean },
  ) {
    this.#fd = fd;
    this.#use = use;
    this.#written = opened.written;
    this.#canWrite = opened.canWrite;
    this.#isScoped = opened.isScoped;
    if (use.canEnd) this.#stop = use.onEnd((error) => this.#end(error));
  }

  /** The raw number, where no scope applies. */
  get fd(): number | undefined {
    return this.#isScoped ? undefined : this.#closed ? -1 : this.#fd;
  }

  #end(error: CapError): void {
    this.#ending = error;
    this.#aborter.abort(error);
    this.close().catch(() => undefined);
    for (const done of this.#pending) queueMicrotask(() => done(error));
    for (const listener of this.#endListeners) listener(error);
  }

  onEnd(listener: (error: CapError) => void): () => void {
    if (this.#ending) listener(this.#ending);
    this.#endListeners.add(listener);
    return () => void this.#endListeners.delete(listener);
  }

  #check(name: DescriptorCall): void {
    const ending = this.#ending ?? (this.#closed ? undefined : this.#use.ended());
    if (ending) throw ending;
    if (this.#closed) throw systemError("EBADF", name);
    if (!CHANGES[name] || this.#canWrite) return;
    const message =
      "fs.write is refused: this file was opened for reading. Open it with a flag that writes.";
    throw new CapError("ERR_CAP_PERMISSION", message, {
      permission: "fs.write",
      target: this.#written,
    });
  }

  callSync(name: DescriptorCall, args: readonly unknown[]): unknown {
    this.#check(name);
    return (nodeFs[`${name}Sync`] as Raw)(this.#fd, ...args);
  }

  /** Calls Node's callback form. The descriptor is not closed, and so not reused, while that runs. */
  call(name: DescriptorCall, given: readonly unknown[], callback: Done): void {
    try {
      this.#check(name);
    } catch (error) {
      return queueMicrotask(() => callback(error as Error));
    }
    let answered = false;
    const done: Done = (error, ...results) => {
      if (answered) return;
      answered = true;
      callback(error, ...results);
    };
    const finish = (): void => {
      this.#pending.delete(done);
      if (this.#pending.size === 0) this.#whenIdle?.();
    };
    // A function among the arguments would be taken for the callback, and `finish` would never run.
    const args = given.map((arg) => (typeof arg === "function" ? undefined : arg));
    this.#pending.add(done);
    try {
      (nodeFs[name] as Raw)(this.#fd, ...args, (error: Error | null, ...results: unknown[]) => {
        const ending = this.#ending ?? this.#use.ended();
        finish();
        if (ending) done(ending);
        else done(error, ...results);
      });
    } catch (error) {
      finish();
      throw error;
    }
  }

  /** The first result of a call, in either form. */
  *run(sync: boolean, name: DescriptorCall, ...args: unknown[]): Task<unknown> {
    if (sync) return this.callSync(name, args);
    if (name === "readFile" || name === "writeFile") {
      const options = args.pop() as Options;
      args.push({ ...options, signal: options["signal"] ?? this.#aborter.signal });
    }
    return yield new Promise((resolve, reject) =>
      this.call(name, args, (error, value) => (error ? reject(error) : resolve(value))),
    );
  }

  /** Like `FileHandle.writeFile`, which also takes an iterable or a stream. */
  *writeAll(sync: boolean, data: unknown, options: Options): Task<unknown> {
    const isChunks =
      typeof data === "object" &&
      data !== null &&
      !ArrayBuffer.isView(data) &&
      (Symbol.iterator in data || Symbol.asyncIterator in data);
    if (sync || !isChunks) return yield* this.run(sync, "writeFile", data, options);
    this.#check("writeFile");
    const writeEach = async (): Promise<void> => {
      for await (const chunk of data as AsyncIterable<unknown>) {
        const signal = options["signal"] as AbortSignal | undefined;
        if (signal?.aborted) throw abortError(signal);
        await settle(this.run(false, "writeFile", chunk, options));
      }
    };
    return yield new Promise((resolve, reject) => {
      const stop = this.onEnd(reject);
      void writeEach().then(resolve, reject).finally(stop);
    });
  }

  close(): Promise<void> {
    this.#stop?.();
    return (this.#closed ??= new Promise((resolve, reject) => {
      const closeNow = (): void => {
        this.#whenIdle = undefined;
        nodeFs.close(this.#fd, (error) => (error ? reject(error) : resolve()));
      };
      if (this.#pending.size > 0) this.#whenIdle = closeNow;
      else if (this.#ending) resolve(nodeFs.closeSync(this.#fd));
      else closeNow();
    }));
  }

  closeSync(): void {
    if (this.#closed || this.#pending.size > 0) return void this.close().catch(() => undefined);
    this.#stop?.();
    this.#closed = Promise.resolve();
    nodeFs.closeSync(this.#fd);
  }
}

/** The descriptor behind each of our handles. */
export const descriptors: WeakMap<object, Descriptor> = new WeakMap();

/** If `path` is one of our handles: its descriptor. The handle was judged when it was opened. */
export function descriptorOf(call: Call, path: unknown, needs: Needs): Descriptor | undefined {
  const descriptor = typeof path === "object" && path !== null ? descriptors.get(path) : undefined;
  if (descriptor) for (const permission of needs) call.use.require(permission);
  return descriptor;
}
