// Node's `watchFile` polls by name, and would follow a link that is swapped in later. This one
// finds and judges the path again at every poll.
import { EventEmitter } from "node:events";
import type { Stats } from "node:fs";
import { resolve } from "node:path";
import type { Cap } from "@capward/core";
import { invalidType, type Options } from "../../options.js";
import { isDate } from "../../realm.js";
import { ambient, now, type Task } from "../call/ambient.js";
import { isRecord, ownPath } from "../call/arguments.js";
import { Call } from "../call/call.js";
import { codeOf } from "../call/errors.js";
import { READ } from "../call/flags.js";
import { settle } from "../call/forms.js";
import { isShortage } from "../call/shortage.js";
import { validateArguments } from "../call/validate.js";
import { native, pathText } from "../paths/text.js";
import { object } from "../resolve/locate.js";
import { at, type Place } from "../resolve/place.js";

type Listener = (current: Stats, previous: Stats) => void;

const COMPARED = ["ctimeMs", "mtimeMs", "size", "mode", "uid", "gid", "ino", "dev"] as const;
const LONGEST_TIMER = 2 ** 31 - 1;

/** What Node reports for a missing file. It has no public constructor, so a real one is wiped. */
function blank(bigint: boolean): Stats {
  const stats = now(ambient<Options>(true, "stat", process.execPath, { bigint }));
  for (const [key, value] of Object.entries(stats))
    stats[key] = isDate(value) ? new Date(0) : bigint ? 0n : 0;
  return stats as unknown as Stats;
}

function* look(call: Call, path: string, bigint: boolean): Task<Stats | undefined> {
  const place = yield* object(call, path);
  if (place.failure || !call.allows(at(place, READ))) return undefined;
  return yield* ambient<Stats>(call.sync, "stat", native(place.via), { bigint });
}

/** Throws any other refusal. */
function isHiddenAt(call: Call, place: Place): boolean {
  try {
    call.foreseeReading(place, "stat");
    return false;
  } catch (error) {
    if (codeOf(error) === "ENOENT") return true;
    throw error;
  }
}

class StatWatcher extends EventEmitter {
  readonly #timer: NodeJS.Timeout;
  readonly #forget: () => void;
  #stopListening: (() => void) | undefined;
  #stopped = false;

  constructor(cap: Cap, path: string, options: Options, forget: () => void) {
    super();
    const { interval = 5007, persistent = true } = options;
    if (typeof interval !== "number") throw invalidType("interval", "of type number");
    if (interval >>> 0 !== interval) {
      const message = `The value of "interval" is out of range. Received ${interval}`;
      throw Object.assign(new RangeError(message), { code: "ERR_OUT_OF_RANGE" });
    }
    const bigint = options["bigint"] === true;
    const first = new Call(cap, true);
    let last: Stats | undefined;
    let isHidden: boolean;
    try {
      const place = now(object(first, first.begin(READ, native(path))));
      isHidden = isHiddenAt(first, place);
      if (!isHidden) first.authorize(at(place, READ));
      if (!isHidden && !place.failure)
        last = now(ambient<Stats>(true, "stat", native(place.via), { bigint }));
    } finally {
      first.releaseTo(0);
    }

    const call = new Call(cap, false, first.use);
    let isThere = last !== undefined;
    let isPolling = false;
    const report = (current: Stats | undefined): void => {
      const previous = last;
      [last, isThere] = [current ?? last, current !== undefined];
      if (!this.#stopped && !call.use.ended())
        this.emit("change", current ?? blank(bigint), previous ?? blank(bigint));
    };
    const compare = (current: Stats | undefined): void => {
      isPolling = false;
      const differs = current && COMPARED.some((key) => current[key] !== last?.[key]);
      if (differs || isThere !== (current !== undefined)) report(current);
    };
    const poll = (): void => {
      if (isPolling) return;
      isPolling = true;
      settle(call.step(look(call, path, bigint))).then(
        (current) => process.nextTick(compare, current),
        // A poll that could not look has seen no change.
        (error: unknown) =>
          isShortage(error) ? (isPolling = false) : process.nextTick(compare, undefined),
      );
    };
    if (!isThere) process.nextTick(report, undefined);
    this.#forget = forget;
    this.#timer = setInterval(poll, Math.min(interval, LONGEST_TIMER));
    // No use was allowed, so nothing would pay for the polls or end them.
    if (isHidden) clearInterval(this.#timer);
    if (!persistent) this.unref();
    this.#stopListening = call.use.onEnd((error) => {
      process.nextTick(() => this.listenerCount("error") > 0 && this.emit("error", error));
      this.stop();
    });
  }

  stop(): void {
    if (this.#stopped) return;
    this.#stopped = true;
    clearInterval(this.#timer);
    this.#stopListening?.();
    this.#forget();
    process.nextTick(() => this.emit("stop"));
  }

  ref(): this {
    this.#timer.ref();
    return this;
  }

  unref(): this {
    this.#timer.unref();
    return this;
  }
}

/** `watchFile` and `unwatchFile`, which know only of each other's watchers. */
export function statWatching(cap: Cap, rooted: (path: unknown) => unknown): object {
  const watchers = new Map<string, StatWatcher>();
  const keyOf = (given: unknown): string => {
    const path = rooted(ownPath(given));
    validateArguments("access", "sync", [path]);
    return resolve(pathText(path) ?? "");
  };
  return {
    watchFile(path: unknown, second: unknown, third: unknown): StatWatcher {
      const key = keyOf(path);
      const [options, listener] = isRecord(second) ? [{ ...second }, third] : [{}, second];
      if (typeof listener !== "function") throw invalidType("listener", "of type function");
      const watcher =
        watchers.get(key) ?? new StatWatcher(cap, key, options, () => watchers.delete(key));
      watchers.set(key, watcher);
      return watcher.on("change", listener as Listener);
    },
    unwatchFile(path: unknown, listener: unknown): void {
      const watcher = watchers.get(keyOf(path));
      if (typeof listener === "function") watcher?.off("change", listener as Listener);
      else watcher?.removeAllListeners("change");
      if (watcher?.listenerCount("change") === 0) watcher.stop();
    },
  };
}
