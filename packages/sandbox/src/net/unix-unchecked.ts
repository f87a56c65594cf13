// The owner reaches a Unix socket's file through a descriptor, so that no link can lead elsewhere.
import { fstatSync } from "node:fs";
import {
  AF_UNIX,
  ECONNREFUSED,
  ENAMETOOLONG,
  O_CLOEXEC,
  O_NONBLOCK,
  SOCK_DGRAM,
  SOCK_SEQPACKET,
  SOCK_STREAM,
} from "../kernel/constants.js";
import { pathOf } from "../kernel/files-unchecked.js";
import { attempt, call, cString, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import { protocolOf } from "./sockets-unchecked.js";

const MAX_PATH_BYTES = 108;

export function unixAddress(path: string): Buffer {
  return Buffer.concat([Buffer.of(AF_UNIX, 0), cString(path)]);
}

/** A new socket of the same kind as the caller's. */
export function newUnixSocket(caller: Caller): number {
  const type = protocolOf(caller) === "UNIX-STREAM" ? SOCK_STREAM : SOCK_SEQPACKET;
  return call("socket", AF_UNIX, type | O_NONBLOCK | O_CLOEXEC, 0);
}

/** Gives 0, or an error number negated. */
export function connectHeld(fd: number, held: number): number {
  const address = unixAddress(pathOf(held));
  return attempt("connect", fd, address, address.length);
}

export function bindIn(fd: number, directory: number, name: string): void {
  const address = unixAddress(`/proc/self/fd/${directory}/${name}`);
  if (address.length > 2 + MAX_PATH_BYTES) fail(ENAMETOOLONG);
  call("bind", fd, address, address.length);
}

/** Whether no socket is behind this file. A server does not notice a datagram socket's `connect`. */
export function isAbandoned(held: number): boolean {
  const fd = call("socket", AF_UNIX, SOCK_DGRAM | O_CLOEXEC, 0);
  return withDescriptor(fd, () => connectHeld(fd, held) === -ECONNREFUSED);
}

/** Tells a file from every other, and from a later one that gets its number. */
export function identityOf(fd: number): string {
  const { dev, ino, birthtimeNs } = fstatSync(fd, { bigint: true });
  return `${dev}:${ino}:${birthtimeNs}`;
}

/** The same for a process, from a descriptor for it, which this closes. Its id could be reused. */
export function processIdentityOf(pidfd: number): string {
  return withDescriptor(pidfd, () => String(fstatSync(pidfd, { bigint: true }).ino));
}
