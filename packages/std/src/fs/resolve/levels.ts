// The directories that a path lacks. Nothing acts on these places: each is found and judged again
// when it is made. They let a refusal come before the first change.
import { basename, dirname } from "node:path";
import { ambient, ambientCallback, type Task } from "../call/ambient.js";
import type { Call } from "../call/call.js";
import { codeOf } from "../call/errors.js";
import { throwIfShortage } from "../call/shortage.js";
import { child } from "../paths/rules.js";
import { native } from "../paths/text.js";
import { object } from "./locate.js";
import type { Spot } from "./place.js";

/** Whether a level is a directory of its own, and not another name for an earlier one. */
export const isNew = ({ written }: Pick<Spot, "written">): boolean =>
  !/^\.\.?$/.test(basename(written));

/** Where a name that is not there would be. It is no link, so its path turns where its parent's does. */
export function absentBelow(parent: Spot, written: string): Spot {
  let turns: readonly string[] | undefined;
  return {
    written,
    real: child(parent.real, basename(written)),
    failure: undefined,
    trace: { turns: () => (turns ??= parent.trace?.turns(parent.real) ?? []) },
  };
}

function* isAbsent(sync: boolean, path: string): Task<boolean> {
  try {
    if (sync) return !(yield* ambient(true, "lstat", native(path), { throwIfNoEntry: false }));
    yield* ambientCallback(false, "lstat", native(path));
    return false;
  } catch (error) {
    throwIfShortage(error);
    return codeOf(error) === "ENOENT";
  }
}

/** The last of a path's levels that is there, found by halving. */
function* lastPresent(sync: boolean, paths: readonly string[]): Task<number> {
  let [present, absent] = [0, paths.length];
  for (let next = absent - 1; next > present; next = (present + absent) >> 1) {
    if (yield* isAbsent(sync, paths[next] ?? "")) absent = next;
    else present = next;
  }
  return present;
}

/** The path and those of its parents that do not exist, outermost first. */
export function* missingLevels(call: Call, written: string): Task<Spot[]> {
  const paths: string[] = [];
  for (let path = written; path; path = path === dirname(path) ? "" : dirname(path))
    paths.push(path);
  paths.reverse();

  let levels: Spot[] = [];
  /** The level before, if the next name is known not to be in it. */
  let lacking: Spot | undefined;
  for (const path of paths.slice(yield* lastPresent(call.sync, paths))) {
    if (lacking && isNew({ written: path })) {
      levels.push((lacking = absentBelow(lacking, path)));
      continue;
    }
    const place = yield* call.step(object(call, path));
    if (place.failure?.error.code === "ENOENT") levels.push(place);
    else levels = [];
    // After a dangling link or `..`, the path may be back among things that exist.
    lacking = !place.failure || (yield* isAbsent(call.sync, place.real)) ? place : undefined;
  }
  return levels;
}
