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

/** The arguments of the call under way. An address alone would not keep a buffer alive. */
const pinned: Buffer[] = [];

/** The call's result, or its error number negated. */
export function attempt(name: Syscall, ...args: Argument[]): number {
  const { koffi, syscall } = bridge();
  const word = (place: number): number | bigint => {
    const value = args[place] ?? 0;
    if (typeof value === "number" || typeof value === "bigint") return value;
    return koffi.address((pinned[place] = typeof value === "string" ? cString(value) : value));
  };
  const result = syscall(numberOf(name), word(0), word(1), word(2), word(3), word(4), word(5));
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

const NO_TIME = Buffer.alloc(16);
const polled = Buffer.alloc(8);

/** The events that a descriptor shows now, when asked for input or else for `wanted`. */
export function pending(fd: number, wanted: number = POLLIN): number {
  polled.writeInt32LE(fd, 0);
  polled.writeInt32LE(wanted, 4);
  return attempt("ppoll", polled, 1, NO_TIME, 0, 8) > 0 ? polled.readUInt16LE(6) : 0;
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
