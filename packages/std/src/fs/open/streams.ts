import { CapError, type Cap } from "@capward/core";
import type { Options } from "../../options.js";
import type { Task } from "../call/ambient.js";
import { Call } from "../call/call.js";
import { codeOf } from "../call/errors.js";
import { READ, WRITE, type Needs } from "../call/flags.js";
import { promiseForm } from "../call/forms.js";
import { fileOptions } from "../operations/file-options.js";
import { openDescriptor } from "../operations/open.js";
import { Descriptor, descriptorOf } from "./descriptor.js";
import { streamPrototype, type Kind, type Stream } from "./stream-prototype.js";
import { setUp, type Source } from "./stream-setup.js";
import { DescriptorTable } from "./table.js";

const NEEDS = { ReadStream: READ, WriteStream: WRITE };

function blank(kind: Kind): Stream {
  return Object.create(streamPrototype(kind)) as Stream;
}

/** Node refuses -1, which is the number of its own handles once they are closed. */
function numberFor(descriptor: Descriptor, table: DescriptorTable): number {
  return descriptor.isOpen || descriptor.ended() ? table.add(descriptor) : -1;
}

/** A stream on a handle's file. */
export function streamOn(kind: Kind, descriptor: Descriptor, options: Options): Stream {
  const table = new DescriptorTable();
  const source = numberFor(descriptor, table);
  return setUp(kind, blank(kind), { path: undefined, options, source, table });
}

/** The `fd` option: one of our handles, or a raw descriptor where no scope applies. */
function adopt(call: Call, { fd, autoClose = true }: Options, needs: Needs): Descriptor {
  const own = descriptorOf(call, fd, needs);
  if (own) return own;
  if (!call.isUnscoped(needs, undefined)) call.begin(needs, 0);
  if (typeof fd !== "number")
    throw CapError.argument("The fd option", "a number, or a handle from fs.open", fd);
  return new Descriptor(fd, call.use, {
    written: undefined,
    canWrite: needs === WRITE,
    isScoped: false,
    isBorrowed: !autoClose,
  });
}

const openPath = promiseForm(function* (
  call: Call,
  [permission]: Needs,
  path: unknown,
  flags: unknown,
  mode: unknown,
): Task<Descriptor> {
  call.use.require(permission, typeof path === "string" ? path : undefined);
  return yield* openDescriptor(call, path, flags, mode);
});

function sourceOf(
  kind: Kind,
  cap: Cap,
  path: unknown,
  options: Options,
  table: DescriptorTable,
): Source {
  if (!hasFd(options))
    return (flags, mode) => openPath(cap, NEEDS[kind], path, flags, mode) as Promise<Descriptor>;
  try {
    return numberFor(adopt(new Call(cap, true), options, NEEDS[kind]), table);
  } catch (error) {
    // Every refusal arrives as the `error` event.
    return () => Promise.reject(error as Error);
  }
}

function hasFd({ fd }: Options): boolean {
  return fd !== undefined && fd !== null;
}

export function createStream(kind: Kind, cap: Cap, path: unknown, given: unknown): Stream {
  const [options, table] = [fileOptions(given), new DescriptorTable()];
  const source = sourceOf(kind, cap, path, options, table);
  return setUp(kind, blank(kind), { path: hasFd(options) ? "" : path, options, source, table });
}

/** One of the table's numbers, open or not. Any other is refused. */
function standIn(fd: number, table: DescriptorTable): number {
  try {
    table.get(fd, "open");
  } catch (error) {
    if (codeOf(error) !== "EBADF") throw error;
  }
  return fd;
}

/** The stream classes of a `confinedFs`, and the functions that make their instances. */
export function streamMembers(
  cap: Cap,
  table: DescriptorTable,
  rooted: (path: unknown) => unknown,
): Record<string, unknown> {
  const members: Record<string, unknown> = {};
  for (const kind of ["ReadStream", "WriteStream"] as const) {
    const create = (path: unknown, given: unknown): Stream =>
      Class.call(Object.create(Class.prototype as object), path, given);
    // Not a `class`: graceful-fs applies it to an object of its own, and Node's needs no `new`.
    const Class = function (this: unknown, path: unknown, given: unknown): Stream {
      if (!(this instanceof Class)) return create(path, given);
      const options = fileOptions(given);
      const { fd } = options;
      const source =
        typeof fd === "number"
          ? standIn(fd, table)
          : sourceOf(kind, cap, rooted(path), options, table);
      const named = hasFd(options) ? "" : path;
      return setUp(kind, this as Stream, { path: named, options, source, table });
    };
    Object.defineProperty(Class, "name", { value: kind });
    Object.setPrototypeOf(Class.prototype, streamPrototype(kind));
    Object.assign(members, { [kind]: Class, [`File${kind}`]: Class, [`create${kind}`]: create });
  }
  return members;
}
