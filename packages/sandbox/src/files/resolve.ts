// Turns a child's path into the real one. The answer can be out of date at once, which is harmless:
// the owner judges that name, and acts on it in a way that follows no link.
import { child } from "@capward/std/internal";
import {
  AT_FDCWD,
  EACCES,
  EINVAL,
  EISDIR,
  ELOOP,
  ENOENT,
  ENOTDIR,
  O_NOFOLLOW,
  O_PATH,
} from "../kernel/constants.js";
import { readLink, tryOpen } from "../kernel/files-unchecked.js";
import { close, fail } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";
import { missedInHome } from "./home.js";

const MAX_LINKS = 40;
const SHARED_MEMORY = "/dev/shm/";
const DELETED = " (deleted)";
/** A path with nothing in it that the kernel would drop or undo. */
const PLAIN = /^(?:\/(?!\.\.?(?:\/|$))[^/]+)+$/;

export interface Found {
  /** As the child wrote it. */
  readonly written: string;
  readonly real: string;
  /** Each link that it followed, and each directory that it left by `..`. */
  readonly turns: readonly string[];
  readonly exists: boolean;
  /** For a pipe, a removed file or the like: the link in /proc that leads to it, and what it says. */
  readonly pathless?: { readonly link: string; readonly text: string };
}

export const isSharedMemory = (written: string): boolean => written.startsWith(SHARED_MEMORY);

/** The process that a path in /proc belongs to. */
export function processOf(real: string): number | undefined {
  const pid = /^\/proc\/(\d+)(\/|$)/.exec(real)?.[1];
  return pid === undefined ? undefined : Number(pid);
}

/** Fails as the kernel does on its way through what is no directory, or may not be searched. */
function enter(path: string): void {
  const result = readLink(`${path}/.`);
  if (typeof result === "number" && result !== EINVAL) fail(result);
}

function startOf(caller: Caller, directory: number): string {
  const name =
    directory === AT_FDCWD ? readLink(`/proc/${caller.tid}/cwd`) : caller.nameOf(directory);
  if (typeof name === "number") return fail(name);
  if (directory !== AT_FDCWD) enter(`/proc/${caller.tid}/fd/${directory}`);
  return name.startsWith("/") ? name : fail(ENOTDIR);
}

/** What the link at a real path says to the child, or an error number. */
function linkAt(caller: Caller, context: Context, path: string): string | number {
  // To the owner, these two would name the owner.
  if (path === "/proc/self") return caller.status("Tgid");
  if (path === "/proc/thread-self") return `${caller.status("Tgid")}/task/${caller.tid}`;
  if (`${path}/` === SHARED_MEMORY) return `${context.privateDirectory}/shm`;
  const text = readLink(path);
  const pid = typeof text === "string" ? processOf(path) : undefined;
  return pid === undefined || context.isMember(pid) ? text : EACCES;
}

/**
 * Not `leadsTo` of `@capward/std`, which guesses past whatever is missing and sees /proc as this
 * process does. This walk fails where the kernel would, with its error, and sees /proc as the child.
 */
function walk(
  caller: Caller,
  context: Context,
  whole: string,
  follows: boolean,
  creates = false,
): Omit<Found, "written"> {
  const split = (path: string): string[] => path.split("/").filter(Boolean).reverse();
  const pending = split(whole);
  const turns: string[] = [];
  let [at, links] = ["/", 0];
  let endsInSlash = whole.endsWith("/");
  let isAtObject = false;
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (name === "." || name === "..") enter(at);
    if (name === ".") continue;
    if (name === "..") {
      turns.push(at);
      at = at.slice(0, at.lastIndexOf("/")) || "/";
      continue;
    }
    const next = child(at, name);
    const isLast = pending.length === 0;
    const text = linkAt(caller, context, next);
    if (isLast && creates && endsInSlash && text !== ENOTDIR && text !== EACCES) fail(EISDIR);
    if (text === ENOENT && isLast) return { real: next, turns, exists: false };
    if (text === ENOENT) missedInHome(context, [next, ...pending.toReversed()].join("/"));
    if (typeof text === "number" && text !== EINVAL) fail(text);
    if (
      typeof text === "number" ||
      (isLast && isAtObject) ||
      (isLast && !follows && !context.home?.standIns.has(next))
    ) {
      at = next;
      continue;
    }
    if (processOf(next) !== undefined && (!text.startsWith("/") || text.endsWith(DELETED))) {
      if (!isLast) fail(ENOENT);
      const real = text.endsWith(DELETED) ? text.slice(0, -DELETED.length) : text;
      return { real, turns, exists: true, pathless: { link: next, text } };
    }
    if (++links > MAX_LINKS) fail(ELOOP);
    turns.push(next);
    if (isLast && text.endsWith("/")) endsInSlash = true;
    // A descriptor may be open on a link, and then stands for the link itself.
    if (isLast && processOf(next) !== undefined) isAtObject = true;
    if (text.startsWith("/")) at = "/";
    pending.push(...split(text));
  }
  if (follows && endsInSlash && readLink(`${at}/`) === ENOTDIR) fail(ENOTDIR);
  return { real: at, turns, exists: true };
}

/** Where `written` leads from one of the caller's directories. It throws if a directory is missing. */
export function resolve(
  caller: Caller,
  context: Context,
  directory: number,
  written: string,
  follows: boolean,
  creates = false,
): Found {
  if (written === "") fail(ENOENT);
  const whole = written.startsWith("/") ? written : child(startOf(caller, directory), written);
  if (PLAIN.test(whole) && !isSharedMemory(whole) && !context.home?.standIns.has(whole)) {
    // Most paths have no link in them, which one call can tell.
    const held = tryOpen(whole, O_PATH | (follows ? 0 : O_NOFOLLOW));
    if (held >= 0) {
      close(held);
      return { written, real: whole, turns: [], exists: true };
    }
  }
  return { written, ...walk(caller, context, whole, follows, creates) };
}

/** For a call on an object, not on its entry: a final slash then follows a link whatever the flags. */
export function lookUp(
  caller: Caller,
  context: Context,
  directory: number,
  written: string,
  follows: boolean,
): Found {
  return resolve(caller, context, directory, written, follows || written.endsWith("/"));
}

/** What one of the caller's descriptors is open on. */
export function resolveDescriptor(caller: Caller, context: Context, fd: number): Found {
  if (fd !== AT_FDCWD) caller.nameOf(fd);
  const link = `/proc/${caller.tid}/${fd === AT_FDCWD ? "cwd" : `fd/${fd}`}`;
  const found = walk(caller, context, link, true);
  return { ...found, written: found.real };
}
