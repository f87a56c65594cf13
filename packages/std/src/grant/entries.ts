import { isName } from "../env/names.js";
import { alternatives, FEWER_ALTERNATIVES } from "../fs/paths/braces.js";
import { parsePattern } from "../net/hosts/pattern.js";
import { familyOf } from "./permissions.js";
import { socketIn } from "./sockets.js";

/** Only a shell expands it, so a denied "~/.ssh" would deny nothing. */
const HOME = /^~($|[/\\])/;

function problemWithPath(side: "allow" | "deny", entry: string): string | undefined {
  if (HOME.test(entry)) return 'a path without "~", which is not expanded';
  if (!entry.includes("*")) return undefined;
  if (side === "allow") return 'a file or directory, since only "deny" takes patterns';
  if (entry.startsWith("!")) return 'a pattern without a leading "!"';
  return /\*.*\/\.\.(\/|$)/s.test(entry) ? 'a pattern without ".." after a "*"' : undefined;
}

function problemWithPlace(entry: string): string | undefined {
  const socket = socketIn(entry);
  if (socket === undefined)
    return parsePattern(entry)
      ? undefined
      : 'a host pattern such as "example.com", "*.example.com:443", "[::1]:80" or "10.0.0.0/8"';
  if (socket.startsWith("@")) return "a socket with a path: anyone can take an abstract name";
  return socket === "" || socket.includes("*") || HOME.test(socket)
    ? '"unix:" and the path of one socket, without "*" or "~"'
    : undefined;
}

/** What an entry of a list should have been, if it is malformed. */
export function problemWith(
  side: "allow" | "deny",
  permission: string,
  entry: unknown,
): string | undefined {
  if (typeof entry !== "string" || !/^[^\0]{1,4096}$/.test(entry) || !entry.isWellFormed())
    return "a well-formed string of 1 to 4096 characters, without NUL";
  if (side === "deny" && !alternatives(entry)) return FEWER_ALTERNATIVES;
  switch (permission === "process.thread" ? "fs" : familyOf(permission)) {
    case "fs":
      return problemWithPath(side, entry);
    case "net":
      return problemWithPlace(entry);
    case "env":
      return isName(entry) ? undefined : 'a name or a pattern such as "npm_*", without "="';
    case "process":
      return entry.includes("*") || HOME.test(entry)
        ? 'a program\'s name or path, without "*" or "~"'
        : undefined;
    default:
      return undefined;
  }
}
