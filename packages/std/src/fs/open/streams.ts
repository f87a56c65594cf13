// Node's own stream classes, on functions that know stand-in numbers alone.
import nodeFs, { type ReadStream, type WriteStream } from "node:fs";
import { CapError, type Cap } from "@capward/core";
import type { Options } from "../../options.js";
import type { Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { READ, WRITE, type Needs } from "../call/flags.js";
import { promiseForm } from "../call/forms.js";
import { fileOptions } from "../operations/file-options.js";
import { openDescriptor } from "../operations/open.js";
import { Descriptor, descriptorOf, type Done } from "./descriptor.js";
import { DescriptorTable } from "./table.js";

export type Kind = "ReadStream" | "WriteStream";
type Stream = ReadStream | WriteStream;

/** A stream on a file that is open already, or that `source` opens. */
export function streamOn(
  kind: Kind,
  source: Descriptor | ((flags: unknown, mode: unknown) => Promise<Descriptor>),
  path: unknown,
  options: Options,
  table: DescriptorTable = new DescriptorTable(),
): Stream {
  if (options["fs"] !== undefined)
    throw CapError.argument("The fs option", "left out", options["fs"]);
  const watch = (descriptor: Descriptor): void => {
    (stream as NodeJS.EventEmitter).once(
      "close",
      descriptor.onEnd((error) => stream.destroy(error)),
    );
  };
  const open = (_path: unknown, flags: unknown, mode: unknown, done: Done): void => {
    if (source instanceof Descriptor) return done(new Error("The stream is open already."));
    source(flags, mode).then((descriptor) => {
      // A stream that was aborted at once never closes what it opened.
      if (stream.destroyed)
        return descriptor
          .close()
          .then(() => done(stream.errored ?? new Error("The stream is closed.")), done);
      done(null, table.add(descriptor));
      watch(descriptor);
    }, done);
  };
  const fd = source instanceof Descriptor ? table.add(source) : undefined;
  const create = nodeFs[`create${kind}`] as (path: unknown, options: Options) => Stream;
  const stream = create(path, { ...options, fd, fs: { ...table.functions(), open } });
  if (source instanceof Descriptor) watch(source);
  return stream;
}

/** The `fd` option: one of our handles, or a raw descriptor where no scope applies. */
function adopt(call: Call, fd: unknown, needs: Needs): Descriptor {
  const own = descriptorOf(call, fd, needs);
  if (own) return own;
  if (!call.isUnscoped(needs, undefined)) call.begin(needs, 0);
  if (typeof fd !== "number")
    throw CapError.argument("The fd option", "a number, or a handle from fs.open", fd);
  return new Descriptor(fd, call.use, {
    written: undefined,
    canWrite: needs === WRITE,
    isScoped: false,
  });
}

export function createStream(
  kind: Kind,
  cap: Cap,
  path: unknown,
  given: unknown,
  table?: DescriptorTable,
): Stream {
  const options = fileOptions(given);
  const { fd } = options;
  const needs = kind === "ReadStream" ? READ : WRITE;
  const opener = promiseForm(function* (
    call: Call,
    flags: unknown,
    mode: unknown,
  ): Task<Descriptor> {
    if (fd !== undefined && fd !== null) return adopt(call, fd, needs);
    call.use.require(needs[0] ?? "fs", typeof path === "string" ? path : undefined);
    return yield* openDescriptor(call, path, flags, mode);
  });
  const named = fd === undefined || fd === null ? path : "";
  return streamOn(
    kind,
    (flags, mode) => opener(cap, flags, mode) as Promise<Descriptor>,
    named,
    options,
    table,
  );
}
