// Raw system calls, through koffi. Nothing native is loaded before the first of them.
import { closeSync, openSync } from "node:fs";
import { loadKoffi, native, type Koffi } from "@capward/std/internal";
import { O_CLOEXEC, POLLIN, POLLOUT } from "./constants.js";
import { numberOf, type Syscall } from "./numbers.js";

interface Bridge {
  readonly koffi: Koffi;
  readonly syscall: (...args: unknown[]) => number;
}

let loaded: Bridge | undefined;

function bridge(): Bridge {
  if (loaded) return loaded;
  const koffi = loadKoffi();
  const syscall = koffi.load(null).func("syscall", "long", Array<string>(7).fill("long"));
  return (loaded = { koffi, syscall });
}

/** A failed system call, or the failure to give to a child. It is thrown often, so it has no stack. */
export class Errno {
  readonly number: number;

  constructor(number: number) {
    this.number = number;
  }
}

export function fail(number: number): never {
  throw new Errno(number);
}

export function addressOf(buffer: Buffer): bigint {
  return bridge().koffi.address(buffer);
}

/** Text is passed as a C string, and a buffer by its address. */
export type Argument = number | bigint | string | Buffer;

export function cString(text: string): Buffer {
  const name = native(text);
  return typeof name === "string" ? Buffer.from(`${name}\0`) : Buffer.concat([name, Buffer.of(0)]);
}

/** Memory that lasts, and whose address is looked up once. Calls that are made often pass these. */
export class Scratch {
  readonly bytes: Buffer;
  #address: bigint | undefined;

  constructor(length: number) {
    this.bytes = Buffer.alloc(length);
  }

  get address(): bigint {
    return (this.#address ??= addressOf(this.bytes));
  }
}

/** The arguments of the call under way. An address alone would not keep a buffer alive. */
const pinned: Buffer[] = [];
/** A place for the text in each argument. */
const texts: Scratch[] = [];
const TEXT_BYTES = 4096;
const MAX_BYTES_PER_UNIT = 3;

function word(value: Argument, place: number): number | bigint {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value !== "string") return addressOf((pinned[place] = value));
  if (value.length * MAX_BYTES_PER_UNIT >= TEXT_BYTES || !value.isWellFormed())
    return addressOf((pinned[place] = cString(value)));
  const { bytes, address } = (texts[place] ??= new Scratch(TEXT_BYTES));
  bytes[bytes.write(value)] = 0;
  return address;
}

/** The call's result, or its error number negated. */
export function attempt(
  name: Syscall,
  a: Argument = 0,
  b: Argument = 0,
  c: Argument = 0,
  d: Argument = 0,
  e: Argument = 0,
  f: Argument = 0,
): number {
  const { koffi, syscall } = bridge();
  const result = syscall(
    numberOf(name),
    word(a, 0),
    word(b, 1),
    word(c, 2),
    word(d, 3),
    word(e, 4),
    word(f, 5),
  );
  return result === -1 ? -koffi.errno() : result;
}

/** The call's result. It throws an {@link Errno}. */
export function call(name: Syscall, ...args: Argument[]): number {
  const result = attempt(name, ...args);
  return result < 0 ? fail(-result) : result;
}

const tied = new Set<number>();

export function close(fd: number): void {
  if (tied.delete(fd)) closeSync(fd);
  else attempt("close", fd);
}

/** Moves a descriptor to a number that Node knows of, and so closes if this worker is terminated. */
export function tieToThread(fd: number): number {
  let known: number;
  try {
    known = openSync("/dev/null", "r");
  } catch {
    return fd;
  }
  tied.add(known);
  const isMoved = attempt("dup3", fd, known, O_CLOEXEC) >= 0;
  close(isMoved ? fd : known);
  return isMoved ? known : fd;
}

export function withDescriptor<T>(fd: number, work: (fd: number) => T): T {
  try {
    return work(fd);
  } finally {
    close(fd);
  }
}

/** A C structure of 64-bit fields. */
export function words(...values: (number | bigint)[]): Buffer {
  const buffer = Buffer.allocUnsafe(values.length * 8);
  values.forEach((value, i) => buffer.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)), i * 8));
  return buffer;
}

/** A `struct timespec` and a `struct pollfd`. */
const [patience, polled] = [new Scratch(16), new Scratch(8)];
const [time, poll] = [patience, polled].map(({ bytes }) => new Int32Array(bytes.buffer)) as [
  Int32Array,
  Int32Array,
];

/**
 * The events that a descriptor shows, when asked for input or else for `wanted`. It blocks the
 * thread until there is one, a signal comes, or `nanoseconds` (less than a second) have passed.
 */
export function pending(fd: number, wanted: number = POLLIN, nanoseconds = 0): number {
  poll[0] = fd;
  poll[1] = wanted;
  time[2] = nanoseconds;
  return attempt("ppoll", polled.address, 1, patience.address, 0, 8) > 0 ? poll[1] >>> 16 : 0;
}

const EAGER_MS = 2;
const LONGEST_PAUSE_MS = 10;

/** Asks on every turn just after the descriptor was ready, and then less and less often. */
function askRepeatedly(fd: number, wanted: number, ready: () => void): () => void {
  let last = performance.now();
  let turn: NodeJS.Immediate | undefined, timer: NodeJS.Timeout | undefined;
  const ask = (): void => {
    const isReady = pending(fd, wanted) !== 0;
    const idle = performance.now() - last;
    if (isReady || idle < EAGER_MS) turn = setImmediate(ask);
    else timer = setTimeout(ask, Math.min(idle / 4, LONGEST_PAUSE_MS));
    if (!isReady) return;
    ready();
    last = performance.now();
  };
  turn = setImmediate(ask);
  return () => {
    clearImmediate(turn);
    clearTimeout(timer);
  };
}

/** koffi stops a watch that is collected. */
const watches = new Set<object>();

/**
 * Calls `ready` on each turn of the event loop in which the descriptor is ready, until the result
 * is called. The descriptor becomes non-blocking, and must stay open until then.
 */
export function watch(fd: number, event: "readable" | "writable", ready: () => void): () => void {
  // koffi's watches crash the whole process when their worker is terminated.
  if (!process.getBuiltinModule("node:worker_threads").isMainThread)
    return askRepeatedly(fd, event === "readable" ? POLLIN : POLLOUT, ready);
  let due: NodeJS.Immediate | undefined;
  // koffi calls back outside Node's own scope, where promises would wait and a throw would be lost.
  const handle = bridge().koffi.node.poll(fd, { [event]: true }, () => {
    due ??= setImmediate(() => {
      due = undefined;
      ready();
    });
  });
  watches.add(handle);
  return () => {
    clearImmediate(due);
    if (watches.delete(handle)) handle.close();
  };
}
