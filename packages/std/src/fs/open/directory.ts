import type { Dir as NodeDir, Dirent } from "node:fs";
import type { CapError, Use } from "@capward/core";
import type { Options } from "../../options.js";
import { ambient, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { READ } from "../call/flags.js";
import { hidesPaths } from "../hidden.js";
import { fileOptions } from "../operations/file-options.js";
import { readdir } from "../operations/readdir.js";
import { pathText } from "../paths/text.js";
import { object } from "../resolve/locate.js";
import { LISTING } from "../resolve/walk.js";
import { listed, renamed, withoutHidden, type Source } from "./directory-source.js";

function withCallback<T>(
  run: () => Promise<T>,
  callback?: (error: unknown, value?: T) => void,
): Promise<T> | undefined {
  if (callback === undefined) return run();
  // This throws the very error that Node's `Dir` does.
  if (typeof callback !== "function") process.nextTick(callback);
  // Outside the promise, so that a callback that throws is an uncaught exception, as in Node.
  run().then(
    (value) => process.nextTick(callback, null, value),
    (error: unknown) => process.nextTick(callback, error),
  );
  return undefined;
}

/** Like Node's `Dir`, and closed when the capability ends. Node's class can open any directory. */
export class Dir {
  readonly path: string;
  readonly #source: Source;
  readonly #use: Use;
  readonly #release: () => void;
  #stop: (() => void) | undefined;
  #ending: CapError | undefined;
  #closed = false;

  constructor(path: string, source: Source, use: Use, release: () => void) {
    this.path = path;
    this.#source = source;
    this.#use = use;
    this.#release = release;
    this.#stop = use.onEnd((error) => {
      try {
        this.closeSync();
      } catch {
        // A read is under way. Node closes the directory after it.
        source.close().then(release, release);
      }
      this.#ending = error;
    });
  }

  #check(): void {
    const ending = this.#ending ?? (this.#closed ? undefined : this.#use.ended());
    if (ending) throw ending;
    if (this.#closed)
      throw Object.assign(new Error("Directory handle was closed"), { code: "ERR_DIR_CLOSED" });
  }

  async #read(): Promise<Dirent | null> {
    this.#check();
    const found = await this.#source.read();
    if (this.#ending) throw this.#ending;
    return found;
  }

  async #close(): Promise<void> {
    if (this.#ending) return;
    this.#check();
    this.#closed = true;
    this.#stop?.();
    await this.#source.close().finally(this.#release);
  }

  read(
    callback?: (error: unknown, found?: Dirent | null) => void,
  ): Promise<Dirent | null> | undefined {
    if (callback !== undefined && this.#closed && !this.#ending) this.#check();
    return withCallback(() => this.#read(), callback);
  }

  readSync(): Dirent | null {
    this.#check();
    return this.#source.readSync();
  }

  close(callback?: (error: unknown) => void): Promise<void> | undefined {
    return withCallback(() => this.#close(), callback);
  }

  closeSync(): void {
    if (this.#ending) return;
    if (this.#closed) this.#check();
    this.#source.closeSync();
    this.#closed = true;
    this.#stop?.();
    this.#release();
  }

  [Symbol.dispose](): void {
    if (!this.#closed) this.closeSync();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.#closed) await this.#close();
  }

  [Symbol.asyncIterator](): AsyncGenerator<Dirent> {
    return this.entries();
  }

  async *entries(): AsyncGenerator<Dirent> {
    try {
      for (let found = await this.#read(); found; found = await this.#read()) yield found;
    } finally {
      if (!this.#closed) await this.#close();
    }
  }
}

export function* opendir(call: Call, path: unknown, given: unknown): Task<Dir> {
  // Node's default, which Deno forgets when there are other options.
  const options: Options = { bufferSize: 32, ...fileOptions(given) };
  const written = pathText(path) ?? "";
  let source: Source;
  if (call.isUnscoped(READ, path))
    source = yield* ambient<NodeDir>(call.sync, "opendir", path, options);
  else if (options["recursive"]) {
    source = listed(
      (yield* call.step(
        readdir(call, path, { ...options, recursive: true, withFileTypes: true }),
      )) as Dirent[],
    );
  } else {
    call.willOpen(1);
    const place = yield* object(call, call.begin(READ, path));
    const via = call.enter(place, READ, "opendir");
    const hides = hidesPaths(call.cap);
    const dir = yield* call.act<NodeDir>(
      [written],
      "opendir",
      via,
      hides ? { ...options, ...LISTING } : options,
    );
    source = renamed(hides ? withoutHidden(dir, call, place, options["encoding"]) : dir, written);
  }
  // Node goes back to the path for an entry whose type the file system does not give.
  return new Dir(written, source, call.use, call.keep());
}
