// Finds what a path names and holds it for the rest of the call. A path that cannot be followed is
// judged by where it would lead, so a refusal is the same whether or not anything is there.
import path from "node:path";
import { constants, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { codeOf, isSystemError, restated, systemError } from "../call/errors.js";
import { isShortage } from "../call/shortage.js";
import { child, endsInSeparator, rules } from "../paths/rules.js";
import { leadsTo, linkText, MAX_LINKS } from "./lead.js";
import type { Place } from "./place.js";
import { PathTrace } from "./path-trace.js";

const { O_CREAT, O_EXCL, O_NOFOLLOW } = constants;

export type Locate = (call: Call, written: string) => Task<Place>;

function* failed(call: Call, written: string, error: unknown, followLast: boolean): Task<Place> {
  if (!isSystemError(error)) throw error;
  if (isShortage(error)) throw restated(error, written);
  const [real, ...loop] = yield* leadsTo(call.sync, written, followLast);
  return {
    written,
    real,
    via: "",
    failure: { error, loop },
    trace: new PathTrace(written, followLast),
  };
}

/** The object that the path leads to, through a final link too. */
export function* object(call: Call, written: string): Task<Place> {
  try {
    const { real, via } = yield* call.hold(written);
    return { written, real, via, failure: undefined, trace: new PathTrace(written, true) };
  } catch (error) {
    return yield* failed(call, written, error, true);
  }
}

/** The object at a path from a directory that is held. Its trace does not go through /proc. */
export function* beneath(call: Call, top: Place, relative: string): Task<Place> {
  const place = yield* object(call, child(top.via, relative));
  return { ...place, trace: new PathTrace(child(top.real, relative), true) };
}

/** Holds the directory that has, or will have, the last name of the path. */
function* holdEntry(call: Call, text: string): Task<{ real: string; via: string; parent: string }> {
  const name = path.basename(text);
  const parent = yield* call.hold(name ? child(path.dirname(text), "") : text);
  const via = child(parent.via, name) + (name && endsInSeparator(text) ? rules.sep : "");
  // `join` reads the whole path again, which only these names need.
  const real = /^\.{0,2}$/.test(name) ? path.join(parent.real, name) : child(parent.real, name);
  return { real, via, parent: parent.via };
}

/** A name in a directory, for calls that make, move or remove it. None of them follows it. */
export function* entry(call: Call, written: string): Task<Place> {
  try {
    const { real, via } = yield* holdEntry(call, written);
    return { written, real, via, failure: undefined, trace: new PathTrace(written, false) };
  } catch (error) {
    return yield* failed(call, written, error, false);
  }
}

/** Whether the system follows the last name even for a call that follows no link. */
function namesDirectory(written: string): boolean {
  return endsInSeparator(written) || /^\.{0,2}$/.test(path.basename(written));
}

/** What `lstat` would look at. */
export function* unfollowed(call: Call, written: string): Task<Place> {
  if (!namesDirectory(written)) return yield* entry(call, written);
  const place = yield* object(call, written);
  return place.failure ? place : { ...place, via: child(place.via, "") };
}

/** What opening the path with these flags would open. Open `via` with the flags that come back. */
export function* opening(call: Call, written: string, bits: number): Task<[Place, number]> {
  const creates = (bits & O_CREAT) !== 0;
  const followLast = !(bits & O_NOFOLLOW) && !(creates && bits & O_EXCL);
  if (!creates && (followLast || namesDirectory(written)))
    return [yield* object(call, written), bits & ~O_NOFOLLOW];
  const trace = new PathTrace(written, followLast && !endsInSeparator(written));
  try {
    if (followLast && !endsInSeparator(written)) {
      try {
        const { real, via } = yield* call.hold(written);
        return [{ written, real, via, failure: undefined, trace }, bits];
      } catch (error) {
        if (codeOf(error) !== "ENOENT" && codeOf(error) !== "ENOTDIR") throw error;
      }
    }
    // A new file. The last name may still be a link to where it is to be made.
    for (let text = written, links = 0; links <= MAX_LINKS; links++) {
      const { real, via, parent } = yield* holdEntry(call, text);
      const link =
        followLast && !endsInSeparator(text) ? yield* linkText(call.sync, via) : undefined;
      if (link === undefined)
        return [{ written, real, via, failure: undefined, trace }, bits | O_NOFOLLOW];
      text = path.isAbsolute(link) ? link : child(parent, link);
    }
    throw systemError("ELOOP", "open", written);
  } catch (error) {
    return [yield* failed(call, written, error, followLast), bits];
  }
}
