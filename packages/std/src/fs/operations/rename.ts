import type { Dirent, Stats } from "node:fs";
import { allows, type Access } from "@capward/core";
import { ambient, type Task } from "../call/ambient.js";
import { reached, type Call } from "../call/call.js";
import { isSystemError } from "../call/errors.js";
import { READ, READ_WRITE, WRITE } from "../call/flags.js";
import { isUnmetered } from "../call/metering.js";
import { isShortage, judging, throwIfShortage } from "../call/shortage.js";
import { rules } from "../paths/rules.js";
import { native } from "../paths/text.js";
import { entry } from "../resolve/locate.js";
import type { Reach } from "../resolve/located.js";
import { at, type Place, type Spot } from "../resolve/place.js";
import { eachBelow } from "../resolve/walk.js";

const reachOf = (found: Stats | Dirent<Buffer>): Reach =>
  found.isDirectory() ? "tree" : found.isSymbolicLink() ? "link" : "file";

/** What is at an entry. If nothing is, the call is about to fail anyway. */
export function* reachAt(call: Call, place: Place): Task<Reach> {
  const via = place.via.endsWith(rules.sep) ? place.via.slice(0, -1) : place.via;
  try {
    return reachOf(yield* ambient<Stats>(call.sync, "lstat", native(via)));
  } catch (error) {
    throwIfShortage(error);
    return "file";
  }
}

/**
 * A move can put content where it can be read. So it needs `fs.read` on the source, unless it stays
 * within one grant and the capability can read no more afterwards than before.
 */
export function moving(
  call: Pick<Call, "use" | "allows">,
  from: Spot,
  to: Spot,
  reach: Reach,
): Access[] {
  const writes = [...at(from, WRITE, reach === "link" ? "file" : reach), ...at(to, WRITE, reach)];
  const reveals =
    !judging(() => call.use.allows(...(writes as [Access]))) ||
    (call.allows(at(to, READ)) && !call.allows(at(from, READ)));
  return reveals ? [...writes, ...at(from, READ)] : writes;
}

/** The accesses to move whatever is at `from`, if they are allowed. Then there is no need to look. */
function movingAnything(call: Call, from: Spot, to: Spot): Access[] | undefined {
  if (!isUnmetered(call.cap)) return undefined;
  const accesses = [...at(from, READ_WRITE, "any-tree"), ...at(to, WRITE, "any-tree")];
  return call.allows(accesses) && call.allows(at(to, WRITE, "link")) ? accesses : undefined;
}

/** Looks at what is to move, refuses if any of it may not, and gives the accesses to charge. */
function* inspected(call: Call, from: Place, to: Place): Task<Access[]> {
  call.foresee(moving(call, from, to, "file"));
  const reach = yield* reachAt(call, from);
  const accesses = moving(call, from, to, reach);
  call.foresee(accesses);
  try {
    // Everything in a directory moves with it, and each entry may have scopes of its own or
    // match a pattern, under its old name or its new one.
    if (reach === "tree") {
      yield* eachBelow(call, from, ({ real }, found) => {
        const moved = to.real + real.slice(from.real.length);
        call.foresee(
          moving(
            call,
            { real, written: from.written, failure: undefined },
            { real: moved, written: to.written, failure: undefined },
            reachOf(found),
          ),
        );
      });
    }
  } catch (error) {
    if (isSystemError(error) && !isShortage(error)) call.authorize(accesses);
    throw error;
  }
  return accesses;
}

export function* rename(call: Call, oldPath: unknown, newPath: unknown): Task<void> {
  if (allows(call.cap, "fs.read") && call.isUnscoped(WRITE, oldPath, WRITE, newPath)) {
    return yield* ambient<void>(call.sync, "rename", oldPath, newPath);
  }
  const written = [call.begin(WRITE, oldPath), call.begin(WRITE, newPath)] as const;
  const [from, to] = [yield* entry(call, written[0]), yield* entry(call, written[1])];
  call.authorize(movingAnything(call, from, to) ?? (yield* inspected(call, from, to)));
  yield* call.act(
    written,
    "rename",
    reached(from, "rename", written),
    reached(to, "rename", written),
  );
}
