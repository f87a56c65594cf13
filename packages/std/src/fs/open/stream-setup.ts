// Node's own stream constructors, on functions that know stand-in numbers alone.
import type { ReadStream, WriteStream } from "node:fs";
import { CapError } from "@capward/core";
import type { Options } from "../../options.js";
import { nodeFunction } from "../call/ambient.js";
import type { Descriptor, DescriptorCall, Done } from "./descriptor.js";
import { openings, type Kind, type Stream } from "./stream-prototype.js";
import type { DescriptorTable } from "./table.js";

/** A number in the table, or a way to open the file. */
export type Source = number | ((flags: unknown, mode: unknown) => Promise<Descriptor>);

function isWhole(stream: Stream): boolean {
  return (stream as ReadStream).readableEnded || (stream as WriteStream).writableFinished;
}

/** What a handle that is closing asks of its stream: write what is left, and read no more. */
function leave(stream: Stream): void {
  // Node's `close` waits for a `finish` that such a stream will not emit.
  if (isWhole(stream) || stream.errored) stream.destroy();
  else (stream as WriteStream).once("error", (error) => failed(stream, error)).close();
}

function failed(stream: Stream, error: Error): void {
  stream.destroy();
  if (stream.listenerCount("error") === 0) stream.emit("error", error);
}

/** Turns `stream`, which has one of our prototypes, into a stream on the source. */
export function setUp(
  kind: Kind,
  stream: Stream,
  given: { path: unknown; options: Options; source: Source; table: DescriptorTable },
): Stream {
  const { path, options, source, table } = given;
  if (options["fs"] !== undefined)
    throw CapError.argument("The fs option", "left out", options["fs"]);
  let stops: (() => void)[] = [];

  const find = (fd: unknown, name: string, failure: Done): Descriptor | undefined => {
    try {
      return table.get(fd, name);
    } catch (error) {
      process.nextTick(failure, error);
      return undefined;
    }
  };
  const opened = (): void => {
    // If the number is no good, the first read or write says so.
    const descriptor = stream.fd === null ? undefined : find(stream.fd, "open", () => undefined);
    if (!descriptor) return;
    stops = [descriptor.onEnd((error) => stream.destroy(isWhole(stream) ? undefined : error))];
    if (descriptor.isHandle) stops.push(descriptor.hold(() => leave(stream)));
  };
  const close = (fd: unknown, done: Done): void => {
    if (!find(fd, "close", done)) return;
    const descriptor = table.take(fd);
    for (const stop of stops) stop();
    const closed = descriptor.close();
    // After the end, a system call that never returns must not hold up the error.
    if (descriptor.ended()) return process.nextTick(done, null);
    closed.then(
      () => process.nextTick(done, null),
      (error: unknown) => process.nextTick(done, error),
    );
  };
  const fs: Record<string, unknown> = { open: () => undefined, close };
  for (const name of ["read", "write", "writev", "fsync"] satisfies DescriptorCall[]) {
    fs[name] = (fd: unknown, ...args: unknown[]): void => {
      const done = args.pop() as Done;
      find(fd, name, done)?.call(name, args, done);
    };
  }

  const fd = typeof source === "number" ? source : undefined;
  Reflect.apply(nodeFunction(kind), stream, [path, { ...options, fd, fs }]);
  if (typeof source === "number") opened();
  else {
    const open = async (): Promise<number> => table.add(await source(stream.flags, stream.mode));
    openings.set(stream, { open, opened });
  }
  return stream;
}
