// A sandbox may make pseudo-terminals, and open those and no others. Landlock could only allow all
// of /dev/pts, so the owner opens them.
import { fstatSync } from "node:fs";
import {
  AT_FDCWD,
  EACCES,
  EMFILE,
  F_SETFL,
  O_CLOEXEC,
  O_DIRECTORY,
  O_NOCTTY,
  O_NONBLOCK,
  O_PATH,
  O_RDWR,
  O_WRONLY,
  TIOCGPTN,
  TIOCGPTPEER,
} from "../kernel/constants.js";
import { pathOf, readLink, readProc } from "../kernel/files-unchecked.js";
import { call, close, fail, tieToThread, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import type { Context, Handler } from "../serve/context.js";

/** Each costs the owner a descriptor, and the machine has only so many terminals. */
const MAX_TERMINALS = 128;
const MAKERS = new Set(["/dev/ptmx", "/dev/pts/ptmx"]);
const STREAMS = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];

/**
 * By path, a descriptor that holds the terminal's node without opening it. The kernel reuses a
 * number, but a node that is held never leads to the next terminal of that number.
 */
type Terminals = Map<string, number>;
const bySandbox = new WeakMap<AbortSignal, Terminals>();

/** Those that are still open. */
function terminalsOf({ signal }: Context): Terminals {
  const terminals = bySandbox.get(signal) ?? new Map<string, number>();
  if (!bySandbox.has(signal)) {
    bySandbox.set(signal, terminals);
    signal.addEventListener("abort", () => terminals.forEach((held) => close(held)));
  }
  for (const [path, held] of terminals)
    if (fstatSync(held).nlink === 0 && terminals.delete(path)) close(held);
  return terminals;
}

function give(caller: Caller, path: string, flags: number, note?: (fd: number) => void): number {
  const own = (flags & (O_WRONLY | O_RDWR | O_DIRECTORY)) | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;
  caller.confirm();
  return withDescriptor(call("openat", AT_FDCWD, path, own), (fd) => {
    note?.(fd);
    call("fcntl", fd, F_SETFL, flags & O_NONBLOCK);
    return caller.give(fd, flags);
  });
}

function make(caller: Caller, terminals: Terminals, flags: number): number {
  if (terminals.size >= MAX_TERMINALS) fail(EMFILE);
  return give(caller, "/dev/ptmx", flags, (master) => {
    const number = Buffer.alloc(4);
    call("ioctl", master, TIOCGPTN, number);
    const path = `/dev/pts/${number.readUInt32LE()}`;
    const held = tieToThread(call("ioctl", master, TIOCGPTPEER, O_PATH | O_CLOEXEC));
    const closedMeanwhile = terminals.get(path);
    if (closedMeanwhile !== undefined) close(closedMeanwhile);
    terminals.set(path, held);
  });
}

function controlling(caller: Caller, terminals: Terminals): number | undefined {
  const stat = readProc(`/proc/${caller.tid}/stat`);
  const device = Number(stat.slice(stat.lastIndexOf(")")).split(" ")[5]);
  return [...terminals.values()].find((held) => fstatSync(held).rdev === device);
}

/** What a name such as /dev/stderr stands for. Any other stands for itself. */
function behind(caller: Caller, path: string): string | number {
  const stream = STREAMS.indexOf(path);
  const fd = stream >= 0 ? stream : /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  return fd === undefined ? path : readLink(`/proc/${caller.tid}/fd/${fd}`);
}

function heldAt(caller: Caller, context: Context, path: string): number | undefined {
  if (!bySandbox.has(context.signal) || !/^\/(dev|proc)\//.test(path)) return undefined;
  const terminals = terminalsOf(context);
  if (path === "/dev/tty") return controlling(caller, terminals);
  return terminals.get(String(behind(caller, path)));
}

/** Whether `openTerminal` would answer. */
export function isOwnTerminal(caller: Caller, context: Context, path: string): boolean {
  return MAKERS.has(path) || heldAt(caller, context, path) !== undefined;
}

/** Answers an open that makes a terminal or names one of the sandbox's own, and no other. */
export function openTerminal(
  caller: Caller,
  context: Context,
  path: string,
  flags: number,
): number | undefined {
  if (MAKERS.has(path)) return make(caller, terminalsOf(context), flags);
  const held = heldAt(caller, context, path);
  return held === undefined ? undefined : give(caller, pathOf(held), flags);
}

/** `TIOCGPTPEER`, which opens the other end of a master. */
export const openPeer: Handler = (caller, context) => {
  const about = readProc(`/proc/${caller.tid}/fdinfo/${caller.int(0)}`);
  const number = /^tty-index:\s*(\d+)/m.exec(about)?.[1] ?? fail(EACCES);
  return openTerminal(caller, context, `/dev/pts/${number}`, caller.int(2)) ?? fail(EACCES);
};
