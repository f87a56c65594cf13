// The entries of a grant's `net` lists that name a Unix socket.
import { linuxRules } from "../fs/paths/rules.js";
import { parsePattern } from "../net/hosts/pattern.js";
import { grantedPath, type NamedSockets } from "../net/unix.js";
import { from, namesOf } from "./paths.js";

const PREFIX = "unix:";

/** The path in `unix:PATH`. What reads as a host and a port, as `unix:80` does, is no socket. */
export function socketIn(entry: string): string | undefined {
  const isSocket = entry.startsWith(PREFIX) && !/^unix:\d+$/.test(entry) && !parsePattern(entry);
  return isSocket ? entry.slice(PREFIX.length) : undefined;
}

export const isHostEntry = (entry: string): boolean => socketIn(entry) === undefined;

/** The allowed sockets that are neither denied nor in a denied directory, if there are any. */
export function socketsLeft(
  cwd: string,
  allowed: readonly string[],
  denied: readonly string[],
): NamedSockets | undefined {
  const pathsIn = (entries: readonly string[]): string[] =>
    entries.flatMap((entry) => socketIn(entry) ?? []);
  const texts = pathsIn(allowed);
  // A grant may be shared with Windows, where no scope can judge a pipe.
  if (texts.length === 0 || process.platform === "win32") return undefined;
  const closed = pathsIn(denied).flatMap((text) => namesOf(from(cwd, text)));
  const left = texts
    .map((text) => ({ text, real: grantedPath(from(cwd, text)) }))
    .filter(({ real }) => !closed.some((one) => linuxRules.contains(one, real)));
  if (left.length === 0) return undefined;
  const name = `unixSockets(${left.map(({ text }) => JSON.stringify(text)).join(", ")})`;
  return { name, granted: left.map(({ real }) => real) };
}
