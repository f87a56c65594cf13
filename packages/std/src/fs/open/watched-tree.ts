// Node's recursive watcher follows links, so each directory is judged and then watched by itself.
import type { FSWatcher, Stats, WatchEventType } from "node:fs";
import { basename, join } from "node:path";
import type { Options } from "../../options.js";
import { ambient, ambientWatch, now } from "../call/ambient.js";
import { reached, type Call } from "../call/call.js";
import { codeOf, restated } from "../call/errors.js";
import { READ } from "../call/flags.js";
import { isShortage } from "../call/shortage.js";
import { child } from "../paths/rules.js";
import { fromBytes, native } from "../paths/text.js";
import { object } from "../resolve/locate.js";
import { at, type Place } from "../resolve/place.js";
import { eachEntry } from "../resolve/walk.js";

interface Hearer {
  report(type: WatchEventType, name: string): void;
  fail(error: unknown): void;
}

/** Node's watchers behind one of ours. */
export class WatchedTree {
  readonly #call: Call;
  readonly #isRecursive: boolean;
  readonly #hearer: Hearer;
  /** One for each directory, by its path from the top. */
  readonly #watchers = new Map<string, FSWatcher>();
  #persistent: boolean;
  #closed = false;

  constructor(call: Call, { recursive, persistent = true }: Options, hearer: Hearer) {
    this.#call = call;
    this.#isRecursive = Boolean(recursive);
    this.#persistent = Boolean(persistent);
    this.#hearer = hearer;
  }

  /** Charges last, so that a shortage costs nothing. No event can arrive in between. */
  start(top: Place): void {
    const accesses = at(top, READ);
    this.#call.foreseeReading(top, "watch");
    let inner: string[] | undefined;
    try {
      reached(top, "watch");
      inner = this.#watch(top, top, "", false);
      this.#descend(top, inner, false);
    } catch (error) {
      // ENOSPC means that the user has no watches left.
      if (!isShortage(error) && codeOf(error) !== "ENOSPC") this.#call.authorize(accesses);
      if (!inner) throw error;
      return this.#hearer.fail(error);
    }
    this.#call.authorize(accesses);
  }

  adopt(relative: string, watcher: FSWatcher): void {
    this.#watchers.get(relative)?.close();
    this.#watchers.set(relative, watcher);
    watcher.on("error", (error) => this.#hearer.fail(error));
  }

  /** Watches one place, and gives the directories in it that are still to be watched. */
  #watch(top: Place, place: Place, relative: string, announce: boolean): string[] {
    const call = this.#call;
    let isDirectory: boolean;
    const changed = (type: WatchEventType, bytes: Buffer | null): void => {
      const name = isDirectory && bytes ? fromBytes(bytes) : ".";
      if (name === "." && relative) return;
      const spot = { written: place.written, real: join(place.real, name), failure: undefined };
      try {
        if (!call.allows(at(spot, READ))) return;
        if (name !== "." && type === "rename") this.#rescan(top, join(relative, name));
      } catch (error) {
        return this.#hearer.fail(error);
      }
      this.#hearer.report(type, name === "." ? basename(top.written) : join(relative, name));
    };
    try {
      isDirectory = now(ambient<Stats>(true, "stat", native(place.via))).isDirectory();
      // An event about the watched thing itself bears the last name of this path.
      const via = native(isDirectory ? child(place.via, ".") : place.via);
      const options = { encoding: "buffer", persistent: this.#persistent } as const;
      this.adopt(relative, ambientWatch(via, options, changed));
    } catch (error) {
      throw restated(error, place.written);
    }
    const inner: string[] = [];
    if (!isDirectory || !this.#isRecursive) return inner;
    const hearer = this.#hearer;
    now(
      // oxlint-disable-next-line require-yield -- this visit waits for nothing
      eachEntry(call, place, function* (entry, found) {
        if (!call.allows(at(entry, READ))) return;
        const below = join(relative, basename(entry.real));
        if (announce) process.nextTick(() => hearer.report("rename", below));
        if (found.isDirectory()) inner.push(below);
      }),
    );
    return inner;
  }

  /** Watches these directories and all below. It holds one at a time, so depth costs nothing. */
  #descend(top: Place, directories: string[], announce: boolean): void {
    const call = this.#call;
    const mark = call.mark();
    for (const relative of directories) {
      if (this.#closed) return;
      try {
        const real = child(top.real, relative);
        const written = join(top.written, relative);
        const place = { ...now(object(call, child(real, ""))), written };
        if (place.failure || place.real !== real || !call.allows(at(place, READ))) continue;
        for (const below of this.#watch(top, place, relative, announce)) directories.push(below);
      } finally {
        call.releaseTo(mark);
      }
    }
  }

  /** Stops watching what was at a path, and watches the directory that is there now. */
  #rescan(top: Place, relative: string): void {
    if (!this.#isRecursive) return;
    if (this.#watchers.has(relative)) {
      for (const [key, watcher] of this.#watchers) {
        if (key !== relative && !key.startsWith(child(relative, ""))) continue;
        watcher.close();
        this.#watchers.delete(key);
      }
    }
    this.#descend(top, [relative], true);
  }

  keepAlive(persistent: boolean): void {
    this.#persistent = persistent;
    for (const watcher of this.#watchers.values()) watcher[persistent ? "ref" : "unref"]();
  }

  close(): void {
    this.#closed = true;
    for (const watcher of this.#watchers.values()) watcher.close();
  }
}
