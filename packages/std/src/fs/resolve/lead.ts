import type { Stats } from "node:fs";
import path from "node:path";
import { ambient, now, type Task } from "../call/ambient.js";
import { throwIfShortage } from "../call/shortage.js";
import { child, linuxRules, rules } from "../paths/rules.js";
import { fromBytes, native } from "../paths/text.js";
import { NAMELESS } from "./holder.js";
import { holder } from "./platform.js";
import { portableHolder } from "./portable-unchecked.js";

/** Linux gives up after this many links in one path. */
export const MAX_LINKS = 40;
/** Longer than any platform's paths, so there is no need to look at the disk. */
const MAX_LENGTH = 32_767;
const SEPARATOR = rules.sep === "/" ? "/" : /[/\\]/;
const MAY_MISS = { throwIfNoEntry: false };

/** What a link says, or `undefined` if there is no link to read. */
export function* linkText(sync: boolean, at: string): Task<string | undefined> {
  try {
    // Most names are no links, and an error costs several times what this look does.
    if (sync) {
      const stats = yield* ambient<Stats | undefined>(true, "lstat", native(at), MAY_MISS);
      if (!stats?.isSymbolicLink()) return undefined;
    }
    return fromBytes(yield* ambient<Buffer>(sync, "readlink", native(at), "buffer"));
  } catch (error) {
    throwIfShortage(error);
    return undefined;
  }
}

/** The disk's own spelling of a name, where letter case and short names give it several. */
function* spelling(sync: boolean, at: string): Task<string> {
  if (rules === linuxRules) return at;
  try {
    return (yield* portableHolder(sync, at)).real;
  } catch (error) {
    throwIfShortage(error);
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
  } catch (error) {
    throwIfShortage(error);
    return undefined;
  }
}

/**
 * Where a path leads, or would lead if its missing parts were made as directories. A loop of links
 * leads to each link in it. The answer can be out of date at once, so nothing acts on it: it only
 * decides between a refusal and an error, and serves checks that touch no file. `onTurn` hears of each
 * link that is followed, and each directory that is left by `..`.
 */
export function* leadsTo(
  sync: boolean,
  start: string,
  followLast = true,
  onTurn?: (real: string, by: "link" | "..") => void,
): Task<[string, ...string[]]> {
  if (start.length > MAX_LENGTH) return [path.resolve(start)];
  const pending: string[] = [];
  const links: string[] = [];
  let at = "";
  const enter = (text: string): void => {
    const { root } = path.parse(text);
    if (root) at = path.resolve(root);
    pending.push(...text.slice(root.length).split(SEPARATOR).filter(Boolean).reverse());
  };
  enter(
    rules.sep === "/"
      ? start.startsWith("/")
        ? start
        : child(process.cwd(), start)
      : path.resolve(start),
  );
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (name === ".") continue;
    const next = name === ".." ? path.dirname(at) : child(at, name);
    const mayFollow = name !== ".." && (followLast || pending.length > 0);
    const text = mayFollow ? yield* linkText(sync, next) : undefined;
    if (name === "..") onTurn?.(at, "..");
    if (text !== undefined) {
      onTurn?.(next, "link");
      const nameless = PROCESS_LINK.test(next) ? yield* namelessAt(sync, next) : undefined;
      if (nameless) return [pending.length > 0 ? child(nameless, "…") : nameless];
    }
    if (text === undefined) at = mayFollow ? yield* spelling(sync, next) : next;
    else if (links.push(next) > MAX_LINKS) return [next, ...new Set(links.slice(MAX_LINKS / 2))];
    else enter(text);
  }
  return [at];
}

/** Each link on the way to a file, under its own real name, and then the file. */
export function linksAndTarget(file: string): string[] {
  const links: string[] = [];
  const [target] = now(leadsTo(true, file, true, (real, by) => by === "link" && links.push(real)));
  return [...links, target];
}
