import path from "node:path";
import { startsWith } from "../../intrinsics.js";
import { ambient, type Task } from "../call/ambient.js";
import { child, linuxRules, rules } from "../paths/rules.js";
import { fromBytes, native } from "../paths/text.js";
import { NAMELESS } from "./holder.js";
import { holder } from "./platform.js";
import { portableHolder } from "./portable-unchecked.js";

/** Linux gives up after this many links in one path. */
export const MAX_LINKS = 40;
/** Longer than any platform's paths, so there is no need to look at the disk. */
const MAX_LENGTH = 32_767;

/** What a link says, or `undefined` if there is no link to read. */
export function* linkText(sync: boolean, at: string): Task<string | undefined> {
  try {
    return fromBytes(yield* ambient<Buffer>(sync, "readlink", native(at), "buffer"));
  } catch {
    return undefined;
  }
}

/** The disk's own spelling of a name, where letter case and short names give it several. */
function* spelling(sync: boolean, at: string): Task<string> {
  if (rules === linuxRules) return at;
  try {
    return (yield* portableHolder(sync, at)).real;
  } catch {
    return at;
  }
}

/** These links lead to an object, whatever their text says. */
const PROCESS_LINK = /^\/proc\/\d+\//;

function* namelessAt(sync: boolean, link: string): Task<string | undefined> {
  try {
    const held = yield* holder()(sync, link);
    held.release();
    return held.real.startsWith(NAMELESS) ? held.real : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Where a path leads, or would lead if its missing parts were made as directories. A loop of links
 * leads to each link in it. The answer can be out of date at once, so nothing acts on it: it only
 * decides between a refusal and an error, and serves checks that touch no file. `turns` gets
 * a key for each link that is followed, and each directory that is left by `..`.
 */
export function* leadsTo(
  sync: boolean,
  start: string,
  followLast = true,
  turns: Record<string, true> = {},
): Task<[string, ...string[]]> {
  if (start.length > MAX_LENGTH) return [path.resolve(start)];
  const pending: string[] = [];
  const links: string[] = [];
  let at = "";
  const enter = (text: string): void => {
    const { root } = path.parse(text);
    if (root) at = path.resolve(root);
    // No method of strings or arrays: a replaced one could hide a turn.
    let name = "";
    for (let i = text.length - 1; i >= root.length - 1; i--) {
      if (i >= root.length && text[i] !== "/" && text[i] !== rules.sep) name = text[i] + name;
      else if (name) {
        pending[pending.length] = name;
        name = "";
      }
    }
  };
  enter(
    rules.sep === "/"
      ? startsWith(start, "/")
        ? start
        : child(process.cwd(), start)
      : path.resolve(start),
  );
  while (pending.length > 0) {
    const name = pending[pending.length - 1] as string;
    pending.length--;
    if (name === ".") continue;
    const next = name === ".." ? path.dirname(at) : child(at, name);
    const mayFollow = name !== ".." && (followLast || pending.length > 0);
    const text = mayFollow ? yield* linkText(sync, next) : undefined;
    if (name === "..") turns[at] = true;
    if (text !== undefined) {
      turns[next] = true;
      const nameless = PROCESS_LINK.test(next) ? yield* namelessAt(sync, next) : undefined;
      if (nameless) return [pending.length > 0 ? child(nameless, "…") : nameless];
    }
    if (text === undefined) at = mayFollow ? yield* spelling(sync, next) : next;
    else if (links.push(next) > MAX_LINKS) return [next, ...new Set(links.slice(MAX_LINKS / 2))];
    else enter(text);
  }
  return [at];
}
