import { constants } from "node:fs";
import path from "node:path";
import type { Task } from "../call/ambient.js";
import { accessesTo, type Call, type Needs } from "../call/call.js";
import { codeOf, isSystemError, restated, systemError } from "../call/errors.js";
import { child, rules } from "../paths/rules.js";
import { leadsTo, linkText, MAX_LINKS } from "./lead.js";

const { O_CREAT, O_EXCL, O_NOFOLLOW } = constants;

/** What a call is looking for, and how to name it in a refusal or an error. */
export interface Search {
  readonly needs: Needs;
  readonly written: string;
  readonly syscall: string;
}

/**
 * A path could not be followed. The caller learns why only if it leads into the scope, so a
 * refusal is the same whether or not anything is there.
 */
function* fail(call: Call, search: Search, error: unknown, followLast = true): Task<never> {
  if (!isSystemError(error)) throw error;
  const places = yield* leadsTo(call.sync, search.written, followLast);
  call.authorize(places.flatMap((real) => accessesTo(search.needs, real, search.written)));
  throw restated(error, search.syscall, search.written);
}

/** Allows the call on the object that the path leads to, and gives the path to act through. */
export function* findObject(call: Call, search: Search): Task<string> {
  let held;
  try {
    held = yield* call.hold(search.written);
  } catch (error) {
    return yield* fail(call, search, error);
  }
  call.authorize(accessesTo(search.needs, held.real, search.written));
  return held.via;
}

/** Holds the directory that has, or will have, the last name of the path. */
function* holdEntry(call: Call, text: string): Task<{ real: string; via: string; parent: string }> {
  const name = path.basename(text);
  const parent = yield* call.hold(name ? child(path.dirname(text), "") : text);
  return { real: path.join(parent.real, name), via: child(parent.via, name), parent: parent.via };
}

/** Allows opening the path with these flags. Open `via` with the flags that come back. */
export function* findToOpen(
  call: Call,
  search: Search,
  bits: number,
): Task<{ via: string; bits: number }> {
  const creates = (bits & O_CREAT) !== 0;
  const followLast = !(bits & O_NOFOLLOW) && !(creates && bits & O_EXCL);
  if (followLast && !creates) return { via: yield* findObject(call, search), bits };

  let found: { real: string; via: string; bits: number } | undefined;
  try {
    let text = search.written;
    if (followLast || (!creates && text.endsWith(rules.sep))) {
      try {
        found = { ...(yield* call.hold(text)), bits: bits & ~O_NOFOLLOW };
      } catch (error) {
        if (!creates || (codeOf(error) !== "ENOENT" && !text.endsWith(rules.sep))) throw error;
      }
    }
    // A new file. The last name may still be a link to where it is to be made.
    for (let links = 0; !found; links++) {
      if (links > MAX_LINKS) throw systemError("ELOOP", "open", text);
      const entry = yield* holdEntry(call, text);
      const slash = text.endsWith(rules.sep) ? rules.sep : "";
      const link = followLast && !slash ? yield* linkText(call.sync, entry.via) : undefined;
      if (link === undefined)
        found = { real: entry.real, via: entry.via + slash, bits: bits | O_NOFOLLOW };
      else text = path.isAbsolute(link) ? link : child(entry.parent, link);
    }
  } catch (error) {
    return yield* fail(call, search, error, followLast);
  }
  call.authorize(accessesTo(search.needs, found.real, search.written));
  return found;
}
