// The owner makes each TCP socket, and puts it in the place of the child's.
import { fstatSync } from "node:fs";
import {
  AF_UNIX,
  EBADF,
  EINPROGRESS,
  ENOENT,
  ENOTSOCK,
  F_SETFL,
  IPPROTO_TCP,
  O_CLOEXEC,
  O_NONBLOCK,
  SOCK_STREAM,
  SOL_SOCKET,
  SO_ATTACH_FILTER,
  SO_BINDTOIFINDEX,
  SO_ERROR,
  SO_LOCK_FILTER,
  SO_REUSEADDR,
  TCP_NODELAY,
} from "../kernel/constants.js";
import { attempt, call, fail, Scratch, watch, words } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";

const ON = Buffer.from([1, 0, 0, 0]);
const NO_SUCH_INTERFACE = Buffer.from([0xff, 0xff, 0xff, 0x7f]);
/** A packet filter, which sees the TCP header. Each row is a code, two jumps and a value. */
const ALL_BUT_CALLS = [
  [0x30, 0, 0, 13], // Load the flags.
  [0x54, 0, 0, 0x12], // Keep SYN and ACK.
  [0x15, 0, 1, 0x02], // If that is SYN alone,
  [0x06, 0, 0, 0], // drop the packet,
  [0x06, 0, 0, -1], // and otherwise keep all of it.
] as const;
let filter: Scratch | undefined;

export function newSocket(family: number): number {
  return call("socket", family, SOCK_STREAM | O_NONBLOCK | O_CLOEXEC, 0);
}

/** What the child set on its own socket is lost, so this has the two options that most set. */
export function newTcpSocket(family: number): number {
  const fd = newSocket(family);
  attempt("setsockopt", fd, IPPROTO_TCP, TCP_NODELAY, ON, ON.length);
  attempt("setsockopt", fd, SOL_SOCKET, SO_REUSEADDR, ON, ON.length);
  return fd;
}

/**
 * `listen` binds a socket that is not bound yet, and Landlock lets it. This one hears nothing.
 * Anyone may tie a socket to an interface, and to untie it takes a privilege that no child has.
 */
export function bindToNoInterface(fd: number): void {
  call("setsockopt", fd, SOL_SOCKET, SO_BINDTOIFINDEX, NO_SUCH_INTERFACE, NO_SUCH_INTERFACE.length);
}

/**
 * From now on, no connection can be opened to this socket. Gives false if the kernel refuses, as
 * recent ones do to all but root.
 */
export function dropCallers(fd: number): boolean {
  const { bytes, address } = (filter ??= new Scratch(8 * ALL_BUT_CALLS.length));
  for (const [row, [code, ifTrue, ifFalse, value]] of ALL_BUT_CALLS.entries()) {
    bytes.set([code, 0, ifTrue, ifFalse], 8 * row);
    bytes.writeInt32LE(value, 8 * row + 4);
  }
  const program = words(ALL_BUT_CALLS.length, address);
  return (
    attempt("setsockopt", fd, SOL_SOCKET, SO_ATTACH_FILTER, program, program.length) === 0 &&
    attempt("setsockopt", fd, SOL_SOCKET, SO_LOCK_FILTER, ON, ON.length) === 0
  );
}

export function setBlocking(fd: number, flags: number): void {
  call("fcntl", fd, F_SETFL, flags & O_NONBLOCK);
}

/** Gives the socket the flags and the place of the caller's first argument. */
export function install(caller: Caller, fd: number, flags: number): void {
  setBlocking(fd, flags);
  caller.replace(caller.int(0), fd, flags);
}

/** The kernel's name for the kind of the caller's socket, such as `TCPv6` or `UNIX-STREAM`. */
export function protocolOf(caller: Caller): string {
  const name = Buffer.alloc(32);
  const path = `/proc/${caller.tid}/fd/${caller.int(0)}`;
  const length = attempt("getxattr", path, "system.sockprotoname", name, name.length);
  if (length < 0) fail(length === -ENOENT ? EBADF : ENOTSOCK);
  return name.toString("latin1", 0, length - 1);
}

/** The name that /proc has for a socket. */
export function socketName(fd: number): string {
  return `socket:[${fstatSync(fd).ino}]`;
}

export function option(fd: number, name: number): number {
  const value = Buffer.alloc(4);
  call("getsockopt", fd, SOL_SOCKET, name, value, Buffer.from([4, 0, 0, 0]));
  return value.readInt32LE(0);
}

/** Waits for a connection that is under way. Gives 0, an error negated, or that it is still going. */
export function outcomeOf(fd: number, ms: number, signal: AbortSignal): Promise<number> {
  return new Promise((resolve) => {
    const finish = (result: number): void => {
      unwatch();
      clearTimeout(timer);
      signal.removeEventListener("abort", giveUp);
      resolve(result);
    };
    const giveUp = (): void => finish(-EINPROGRESS);
    const unwatch = watch(fd, "writable", () => finish(0 - option(fd, SO_ERROR)));
    const timer = setTimeout(giveUp, ms);
    signal.addEventListener("abort", giveUp);
  });
}

export function socketPair(flags: number): [number, number] {
  const ends = Buffer.alloc(8);
  call("socketpair", AF_UNIX, SOCK_STREAM | O_CLOEXEC | flags, 0, ends);
  return [ends.readInt32LE(0), ends.readInt32LE(4)];
}
