import type { ReadStream, WriteStream } from "node:fs";
import type { Writable } from "node:stream";
import { isEnding } from "../../ending.js";
import { nodeFunction } from "../call/ambient.js";
import { emitEnding, failDestination } from "./cut.js";

export type Kind = "ReadStream" | "WriteStream";
export type Stream = (ReadStream | WriteStream) & {
  fd: number | null;
  flags?: unknown;
  mode?: unknown;
  open?: unknown;
};
type Constructed = (error?: Error | null) => void;
type Method = (this: Stream, ...args: unknown[]) => unknown;

/** How a stream that is made without a descriptor comes by one. */
export interface Opening {
  open(): Promise<number>;
  /** Called once the stream has its number, also when a subclass's `open` got it. */
  opened(): void;
}

export const openings: WeakMap<object, Opening> = new WeakMap();
/** Where each stream is piped, if its end would end the destination. */
const destinations = new WeakMap<object, Set<unknown>>();
const prototypes = new Map<Kind, object>();

/** Like Node's, it does nothing, and is there to be overridden. */
function open(): void {}

function common(base: Record<"emit" | "_construct", Method>): object {
  return {
    open,
    // Never Node's choice of `open`: a library that has patched `node:fs` would open the path itself.
    _construct(this: Stream, done: Constructed): void {
      // A signal that was aborted beforehand has closed the stream, and nothing would close the file.
      if (typeof this.fd === "number" || this.closed) return done();
      const opening = openings.get(this);
      const constructed: Constructed = (error) => {
        if (!error) opening?.opened();
        done(error);
      };
      if (this.open !== open) return void base._construct.call(this, constructed);
      const opened = (fd: number): void => {
        this.fd = fd;
        constructed();
        if (isEnding(this.errored)) return;
        this.emit("open", fd);
        this.emit("ready");
      };
      // Outside the promise, so that a listener that throws is an uncaught exception, as in Node.
      opening?.open().then(
        (fd) => process.nextTick(opened, fd),
        (error: unknown) => process.nextTick(done, error),
      );
    },
    emit(this: Stream, ...args: unknown[]): unknown {
      const [event, error] = args;
      if (event !== "error" || !isEnding(error)) return base.emit.apply(this, args);
      if (emitEnding(this, error)) return true;
      for (const each of destinations.get(this) ?? []) failDestination(each as Writable, error);
      return false;
    },
  };
}

function reading(base: Record<"read" | "pipe" | "unpipe", Method>): object {
  return {
    // What was read ahead is not handed out after the end.
    read(this: Stream, size: unknown): unknown {
      return isEnding(this.errored) ? null : base.read.call(this, size);
    },
    pipe(this: Stream, destination: unknown, options?: { end?: boolean }): unknown {
      const result = base.pipe.call(this, destination, options);
      const { fd } = destination as { fd?: unknown };
      const isOutput =
        (fd === 1 && destination === process.stdout) ||
        (fd === 2 && destination === process.stderr);
      if (options?.end === false || isOutput) return result;
      destinations.set(this, (destinations.get(this) ?? new Set()).add(destination));
      const { errored } = this;
      if (this.closed && isEnding(errored)) process.nextTick(failDestination, destination, errored);
      return result;
    },
    unpipe(this: Stream, destination: unknown): unknown {
      if (destination) destinations.get(this)?.delete(destination);
      else destinations.delete(this);
      return base.unpipe.call(this, destination);
    },
  };
}

/** Node's prototype, with what a capability changes. Made late, since Node loads its streams late. */
export function streamPrototype(kind: Kind): object {
  let prototype = prototypes.get(kind);
  if (!prototype) {
    const base = nodeFunction(kind).prototype as never;
    const own = { ...common(base), ...(kind === "ReadStream" && reading(base)) };
    prototypes.set(kind, (prototype = Object.assign(Object.create(base) as object, own)));
  }
  return prototype;
}
