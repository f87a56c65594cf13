import { errorMonitor, type EventEmitter } from "node:events";
import type { AnyCap } from "../../../../core/drivers/shared/untyped.js";
import type { Defer } from "../kinds.js";

/** The program that holds a resource. It may or may not listen for errors. */
export interface Holder {
  readonly cap: AnyCap;
  readonly defer: Defer;
  /** Gives the emitter an `error` listener, if this holder has one. */
  readonly watch: <E extends EventEmitter>(emitter: E) => E;
  /** Takes an error that was thrown, or that a promise was rejected with. */
  readonly caught: (error: unknown) => void;
  /** A stream has reported that it is complete. */
  readonly sawEnd: () => void;
}

export interface Opening {
  /** Whether it came to work. */
  readonly opened: Promise<boolean>;
  works(): Promise<boolean>;
  finish(): unknown;
}

/** Sets up the other end. The result makes its call at once, so an ending can follow in the same tick. */
export type Prepare = (holder: Holder) => Promise<(host: string) => Opening>;

/** Whether `event` comes before any failure. It adds no `error` listener, which would hide a crash. */
export function reaches(emitter: EventEmitter, event: string, orClose = true): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = (isReached: boolean) => (): void => {
      emitter.off(event, yes).off(errorMonitor, no).off("close", no);
      resolve(isReached);
    };
    const [yes, no] = [settle(true), settle(false)];
    emitter.on(event, yes).on(errorMonitor, no);
    if (orClose) emitter.on("close", no);
  });
}

export function closed(emitter: EventEmitter): Promise<void> {
  return new Promise((resolve) => emitter.once("close", () => resolve()));
}
