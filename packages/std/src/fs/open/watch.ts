import { EventEmitter, on } from "node:events";
import type { FSWatcher, WatchEventType } from "node:fs";
import { CapError, type Cap } from "@capward/core";
import { abortError, invalidType, type Options } from "../../options.js";
import { IS_DENO } from "../../runtime.js";
import { ambientWatch, now } from "../call/ambient.js";
import { settled } from "../call/arguments.js";
import { Call } from "../call/call.js";
import { READ } from "../call/flags.js";
import { validateArguments } from "../call/validate.js";
import { fileOptions } from "../operations/file-options.js";
import { encoded } from "../paths/text.js";
import { object } from "../resolve/locate.js";
import { WatchedTree } from "./watched-tree.js";

/** Node's `FSWatcher`. It can also be read with `for await`, like the one from `fs.promises`. */
export interface Watcher<Name = string>
  extends FSWatcher, AsyncIterable<{ eventType: WatchEventType; filename: Name | null }> {}

class ScopedWatcher extends EventEmitter {
  readonly #call: Call;
  readonly #options: Options;
  readonly #tree: WatchedTree;
  readonly #cleanups: (() => void)[] = [];
  #closed = false;
  #hasSaidClose = false;

  constructor(call: Call, path: unknown, options: Options) {
    super();
    this.#call = call;
    this.#options = options;
    this.#tree = new WatchedTree(call, options, {
      report: (type, name) => this.#report(type, name),
      fail: (error) => this.#fail(error),
    });
    try {
      if (call.isUnscoped(READ, path)) {
        const watcher = ambientWatch(
          path as string,
          { ...options, signal: undefined },
          (type, name) => this.#closed || this.emit("change", type, name),
        );
        this.#tree.adopt("", watcher);
      } else {
        const target = call.begin(READ, path);
        if (IS_DENO) {
          // Its watcher goes by name, and so hears nothing of a directory that is held by descriptor.
          const message =
            "In Deno, watch cannot be kept within a scope. Use watchFile of confinedFs.";
          throw new CapError("ERR_CAP_UNSUPPORTED", message, { permission: "fs.read", target });
        }
        this.#tree.start(now(object(call, target)));
      }
    } catch (error) {
      this.close();
      throw error;
    } finally {
      call.releaseTo(0);
    }
    if (this.#closed) return;
    this.#cleanups.push(call.use.onEnd((error) => this.#fail(error)));
    const signal = options["signal"] as AbortSignal | undefined;
    const abort = (): void => this.close();
    signal?.addEventListener("abort", abort);
    this.#cleanups.push(() => signal?.removeEventListener("abort", abort));
    if (signal?.aborted) abort();
  }

  #report(type: WatchEventType, name: string): void {
    if (!this.#closed) this.emit("change", type, encoded(name, this.#options["encoding"]));
  }

  // Ending a capability is routine, so a watcher that nobody listens to closes without an error.
  #fail(error: unknown): void {
    if (this.#closed) return;
    const isEnding = this.#call.use.canEnd && (error as { name?: string }).name === "CapError";
    process.nextTick(
      () => (!isEnding || this.listenerCount("error") > 0) && this.emit("error", error),
    );
    this.close();
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#tree.close();
    for (const cleanup of this.#cleanups) cleanup();
    process.nextTick(() => {
      this.#hasSaidClose = true;
      this.emit("close");
    });
  }

  ref(): this {
    this.#tree.keepAlive(true);
    return this;
  }

  unref(): this {
    this.#tree.keepAlive(false);
    return this;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<{ eventType: unknown; filename: unknown }> {
    const signal = this.#options["signal"] as AbortSignal | undefined;
    try {
      // A watcher that failed while it started has closed, but its error is still to come.
      const events = this.#hasSaidClose ? [] : on(this, "change", { close: ["close"] } as object);
      for await (const [eventType, filename] of events as AsyncIterable<unknown[]>)
        yield { eventType, filename };
      const ending = signal?.aborted ? abortError(signal) : this.#call.use.ended();
      if (ending) throw ending;
    } finally {
      this.close();
    }
  }
}

export function watch(cap: Cap, ...given: unknown[]): Watcher {
  const [path, ...rest] = settled("watch", given);
  validateArguments("watch", "callback", [path, ...rest]);
  const listener = typeof rest[0] === "function" ? rest[0] : rest[1];
  if (listener && typeof listener !== "function") throw invalidType("listener", "of type function");
  const watcher = new ScopedWatcher(new Call(cap, true), path, fileOptions(rest[0]));
  return (listener ? watcher.on("change", listener as () => void) : watcher) as unknown as Watcher;
}
