import { restrict, type Cap, type Permission } from "@capward/core";
import { clockOr, refuseMisnamed } from "@capward/core/internal";
import type { LogInlet } from "@capward/core/unchecked";
import { checkCount, checkFunction, option, optionOr } from "../arguments.js";
import { arrayOf } from "../intrinsics.js";
import { entryFor, type LogEntry } from "./entry.js";

const DEFAULT_CAPACITY = 1000;
const { now: realTime } = Date;
const { setPrototypeOf } = Object;

/** What {@link logged} returns. Hand on `cap`, and keep the rest. */
export interface Logged<P extends Permission> {
  readonly cap: Cap<P>;
  /** The latest entries, oldest first. */
  readonly entries: () => LogEntry[];
  /** How many entries are missing from `entries()`. */
  readonly dropped: () => number;
}

/**
 * A capability whose uses, allowed and refused, are logged with those of its descendants. The log
 * keeps the latest `capacity` entries. `sink` gets each one before the use goes ahead, and refuses
 * it by throwing.
 *
 * @example
 * const { cap, entries } = logged(files, { sink: (entry) => console.log(entry) });
 */
export function logged<P extends Permission>(
  cap: Cap<P>,
  options: { readonly capacity?: number; readonly sink?: (entry: LogEntry) => unknown } = {},
): Logged<P> {
  const capacity = optionOr(options, "capacity", DEFAULT_CAPACITY);
  const sink = option(options, "sink");
  checkCount("capacity", capacity, 0, 2 ** 31);
  if (sink !== undefined) checkFunction("sink", sink);
  else refuseMisnamed("logged's argument", options, "sink", /^on(entry|use|log)$/, "function");

  // With no prototype, so that no inherited setter can swallow an entry.
  const ring = setPrototypeOf([], null) as { [index: number]: LogEntry; readonly length: number };
  const now = clockOr(realTime);
  let written = 0;
  let lost = 0;
  let inSink = false;

  const deliver = (entry: LogEntry): void => {
    if (inSink) throw new Error("A log's sink cannot use the capability that it logs.");
    inSink = true;
    try {
      sink?.(entry);
    } finally {
      inSink = false;
    }
  };
  const inlet: LogInlet = {
    kind: "log",
    announce: sink && ((attempt, time) => deliver(entryFor(attempt, time))),
    record(attempt, time) {
      const entry = entryFor(attempt, time);
      if (capacity > 0) ring[written % capacity] = entry;
      written++;
      try {
        if (!entry.allowed) deliver(entry);
      } catch {
        // The use is refused already.
      }
    },
    lose: (count) => (lost += count),
    sources: new Set(),
  };
  const catchUp = (): void => {
    if (!inSink && inlet.sources.size > 0) inlet.sources.forEach((drain) => drain());
  };

  const { cap: wrapped } = restrict(cap, {
    name: "logged",
    keepOpen: true,
    announce: sink && ((attempt) => inlet.announce?.(attempt, now())),
    record(attempt) {
      catchUp();
      inlet.record(attempt, now());
    },
    portable: inlet,
  });
  return {
    cap: wrapped,
    entries() {
      catchUp();
      return arrayOf(ring.length, (i) => ring[(written + i) % ring.length] as LogEntry);
    },
    dropped() {
      catchUp();
      return written - ring.length + lost;
    },
  };
}
