import type { FileHandle } from "node:fs/promises";
import { CapError, type Use } from "@capward/core";
import { ambientClose, ambientCloseSync, nodeFunction, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { systemError } from "../call/errors.js";
import type { Needs } from "../call/flags.js";
import { settle } from "../call/forms.js";
import { isChunks, untilEnd } from "./chunks.js";
import { Life, type Done } from "./life.js";

export type { Done };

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
type Raw = (...args: unknown[]) => unknown;

interface Opened {
  readonly written: string | undefined;
  readonly canWrite: boolean;
  readonly isScoped: boolean;
  /** The caller closes this number. By the time the capability ends, it may be another file's. */
  readonly isBorrowed?: boolean;
}

/** An open file. The number stays in here, and the file closes when the capability ends. */
export class Descriptor extends Life {
  readonly #fd: number;
  /** Behind a handle of ours is one of Node's, which knows the overloads and judges arguments. */
  readonly #handle: FileHandle | undefined;
  readonly #opened: Opened;

  constructor(file: number | FileHandle, use: Use, opened: Opened) {
    super(use, (how) => {
      if (typeof file !== "number") return file.close();
      if (how === "ended" && opened.isBorrowed) return undefined;
      if (how !== "later") return ambientCloseSync(file);
      return ambientClose(file);
    });
    this.#fd = typeof file === "number" ? file : file.fd;
    this.#handle = typeof file === "number" ? undefined : file;
    this.#opened = opened;
  }

  /** The raw number, where no scope applies. */
  get fd(): number | undefined {
    return this.#opened.isScoped ? undefined : this.isOpen ? this.#fd : -1;
  }

  get isHandle(): boolean {
    return this.#handle !== undefined;
  }

  #permit(name: DescriptorCall): void {
    const ending = this.ended();
    if (ending) throw ending;
    if (!CHANGES[name] || this.#opened.canWrite || !this.isOpen) return;
    const message =
      "fs.write is refused: this file was opened for reading. Open it with a flag that writes.";
    throw new CapError("ERR_CAP_PERMISSION", message, {
      permission: "fs.write",
      target: this.#opened.written,
    });
  }

  /** Throws what a call of this name would be refused with now. */
  check(name: DescriptorCall): void {
    this.#permit(name);
    if (!this.isOpen) throw systemError("EBADF", name);
  }

  callSync(name: DescriptorCall, args: readonly unknown[]): unknown {
    this.check(name);
    return nodeFunction(`${name}Sync`)(this.#fd, ...args);
  }

  /** Calls Node's callback form. */
  call(name: DescriptorCall, given: readonly unknown[], callback: Done): void {
    try {
      this.check(name);
    } catch (error) {
      return queueMicrotask(() => callback(error as Error));
    }
    // A function among the arguments would be taken for the callback, and ours would never run.
    const args = given.map((arg) => (typeof arg === "function" ? undefined : arg));
    this.during((done) => void nodeFunction(name)(this.#fd, ...args, done), callback);
  }

  /** Calls the method of Node's handle that does what the function `name` does. */
  callMethod(name: DescriptorCall, args: readonly unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#permit(name);
      const handle = this.#handle;
      if (!handle) throw systemError("EBADF", name);
      const method = Reflect.get(handle, name.replace(/^f/, "")) as Raw;
      this.during(
        (done) =>
          void (method.apply(handle, [...args]) as Promise<unknown>).then(
            (value) => done(null, () => resolve(value)),
            (error: unknown) => done(null, () => reject(error)),
          ),
        (ending, deliver) => (ending ? reject(ending) : (deliver as () => void)()),
      );
    });
  }

  /** The first result of a call, in either form. */
  *run(sync: boolean, name: DescriptorCall, ...args: unknown[]): Task<unknown> {
    if (sync) return this.callSync(name, args);
    if (name === "readFile" || name === "writeFile") {
      const options = args.pop() as { signal?: unknown };
      args.push({ ...options, signal: this.signal(options.signal) });
    }
    if (this.#handle) return yield this.callMethod(name, args);
    return yield new Promise((resolve, reject) =>
      this.call(name, args, (error, value) => (error ? reject(error) : resolve(value))),
    );
  }

  /** Like `FileHandle.writeFile`, which also takes an iterable or a stream. */
  *writeAll(sync: boolean, data: unknown, options: object): Task<unknown> {
    if (sync || !isChunks(data)) return yield* this.run(sync, "writeFile", data, options);
    const chunks = untilEnd(data, this);
    if (this.#handle) return yield* this.run(false, "writeFile", chunks, options);
    this.check("writeFile");
    return yield (async (): Promise<void> => {
      for await (const chunk of chunks) await settle(this.run(false, "writeFile", chunk, options));
    })();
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
