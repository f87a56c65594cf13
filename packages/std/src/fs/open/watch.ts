import { EventEmitter, on } from "node:events";
import type { FSWatcher, Stats, WatchEventType } from "node:fs";
import { basename, join } from "node:path";
import { CapError, type Cap } from "@capward/core";
import { abortError, invalidType, type Options } from "../../options.js";
import { IS_DENO } from "../../runtime.js";
import { ambient, ambientWatch, now } from "../call/ambient.js";
import { settled } from "../call/arguments.js";
import { Call } from "../call/call.js";
import { restated } from "../call/errors.js";
import { READ } from "../call/flags.js";
import { validateArguments } from "../call/validate.js";
import { fileOptions } from "../operations/file-options.js";
import { child } from "../paths/rules.js";
import { encoded, fromBytes, native } from "../paths/text.js";
import { object } from "../resolve/locate.js";
import { at, type Place } from "../resolve/place.js";
import { eachEntry } from "../resolve/walk.js";

/** Node's `FSWatcher`. It can also be read with `for await`, like the one from `fs.promises`. */
export interface Watcher<Name = string>
  extends FSWatcher, AsyncIterable<{ eventType: WatchEventType; filename: Name | null }> {}

class ScopedWatcher extends EventEmitter {
  readonly #call: Call;
  readonly #options: Options;
  /** One for each directory, by its path from the top. Node's recursive watcher follows links. */
  readonly #watchers = new Map<string, FSWatcher>();
  readonly #cleanups: (() => void)[] = [];
  #persistent: boolean;
  #closed = false;

  constructor(call: Call, path: unknown, options: Options) {
    super();
    this.#call = call;
    this.#options = options;
    this.#persistent = options["persistent"] === undefined || Boolean(options["persistent"]);
    try {
      if (call.isUnscoped(READ, path)) {
        const watcher = ambientWatch(
          path as string,
          { ...options, signal: undefined },
          (type, name) => this.#closed || this.emit("change", type, name),
        );
        this.#adopt("", watcher);
      } else {
        const target = call.begin(READ, path);
        if (IS_DENO) {
          // Its watcher goes by name, and so hears nothing of a directory that is held by descriptor.
          const message =
            "In Deno, watch cannot be kept within a scope. Use watchFile of confinedFs.";
          throw new CapError("ERR_CAP_UNSUPPORTED", message, { permission: "fs.read", target });
        }
        const top = now(object(call, target));
        if (options["recursive"]) call.willOpen(2);
        call.enter(top, READ, "watch");
        this.#watch(top, top, "", false);
      }
    } catch (error) {
      this.close();
      throw error;
    } finally {
      call.releaseTo(0);
    }
    this.#cleanups.push(call.use.onEnd((error) => this.#fail(error)));
    const signal = options["signal"] as AbortSignal | undefined;
    const abort = (): void => this.close();
    signal?.addEventListener("abort", abort);
    this.#cleanups.push(() => signal?.removeEventListener("abort", abort));
    if (signal?.aborted) abort();
  }

  #adopt(relative: string, watcher: FSWatcher): void {
    this.#watchers.get(relative)?.close();
    this.#watchers.set(
      relative,
      watcher.on("error", (error) => this.#fail(error)),
    );
  }

  #watch(top: Place, place: Place, relative: string, announce: boolean): void {
    const call = this.#call;
    const isDirectory = now(ambient<Stats>(true, "stat", native(place.via))).isDirectory();
    const changed = (type: WatchEventType, bytes: Buffer | null): void => {
      const name = isDirectory && bytes ? fromBytes(bytes) : ".";
      if (name === "." && relative) return;
      const spot = { written: place.written, real: join(place.real, name), failure: undefined };
      try {
        if (!call.allows(at(spot, READ))) return;
      } catch (error) {
        return this.#fail(error);
      }
      if (name !== "." && type === "rename") this.#rescan(top, join(relative, name), true);
      this.#report(type, name === "." ? basename(top.written) : join(relative, name));
    };
    try {
      // An event about the watched thing itself bears the last name of this path.
      const via = native(isDirectory ? child(place.via, ".") : place.via);
      this.#adopt(
        relative,
        ambientWatch(via, { encoding: "buffer", persistent: this.#persistent }, changed),
      );
    } catch (error) {
      throw restated(error, place.written);
    }
    if (!isDirectory || !this.#options["recursive"]) return;
    const inner: [string, boolean][] = [];
    now(
      // oxlint-disable-next-line require-yield -- this visit waits for nothing
      eachEntry(call, place, function* (entry, found) {
        if (call.allows(at(entry, READ)))
          inner.push([join(relative, basename(entry.real)), found.isDirectory()]);
      }),
    );
    for (const [below, isInnerDirectory] of inner) {
      if (announce) process.nextTick(() => this.#report("rename", below));
      if (isInnerDirectory) this.#rescan(top, below, announce);
    }
  }

  /** Stops watching what was at a path, and watches the directory that is there now. */
  #rescan(top: Place, relative: string, announce: boolean): void {
    if (!this.#options["recursive"] || this.#closed) return;
    if (this.#watchers.has(relative)) {
      for (const [key, watcher] of this.#watchers) {
        if (key !== relative && !key.startsWith(child(relative, ""))) continue;
        watcher.close();
        this.#watchers.delete(key);
      }
    }
    const call = this.#call;
    const mark = call.mark();
    try {
      const real = child(top.real, relative);
      const place = { ...now(object(call, child(real, ""))), written: join(top.written, relative) };
      if (!place.failure && place.real === real && call.allows(at(place, READ)))
        this.#watch(top, place, relative, announce);
    } catch (error) {
      this.#fail(error);
    } finally {
      call.releaseTo(mark);
    }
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
    for (const watcher of this.#watchers.values()) watcher.close();
    for (const cleanup of this.#cleanups) cleanup();
    process.nextTick(() => this.emit("close"));
  }

  #keepAlive(persistent: boolean): this {
    this.#persistent = persistent;
    for (const watcher of this.#watchers.values()) watcher[persistent ? "ref" : "unref"]();
    return this;
  }

  ref(): this {
    return this.#keepAlive(true);
  }

  unref(): this {
    return this.#keepAlive(false);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<{ eventType: unknown; filename: unknown }> {
    const signal = this.#options["signal"] as AbortSignal | undefined;
    try {
      const events = this.#closed ? [] : on(this, "change", { close: ["close"] } as object);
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
