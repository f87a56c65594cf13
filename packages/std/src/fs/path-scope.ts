// Turns an area into a scope.
import type { Stats } from "node:fs";
import { CapError, defineScope, type Scope } from "@capward/core";
import { currentDecision } from "@capward/core/internal";
import { apply, keys } from "../intrinsics.js";
import { isUrl } from "../realm.js";
import { recipe } from "../recipe.js";
import { ambient, now } from "./call/ambient.js";
import { admits, isExcepted, type Area } from "./paths/area.js";
import { native, pathText } from "./paths/text.js";
import { leadsTo } from "./resolve/lead.js";
import { Located } from "./resolve/located.js";

const areas = new WeakMap<object, Area>();
// oxlint-disable-next-line typescript/unbound-method -- a replaced method could edit the area
const { get: recall, set: remember } = WeakMap.prototype;

export function checkedPath(name: string, value: unknown): string {
  const text = isUrl(value) && value.protocol !== "file:" ? undefined : pathText(value);
  if (text && !text.includes("\0")) return text;
  throw CapError.argument(name, "a non-empty path, as a string, Buffer or file URL", value);
}

function isDirectoryNow(real: string): boolean {
  try {
    return now(ambient<Stats>(true, "lstat", native(real))).isDirectory();
  } catch {
    return false;
  }
}

function passesException(area: Area, turns: readonly string[]): boolean {
  for (let i = 0; i < turns.length; i++)
    if (isExcepted(area, turns[i] as string, isDirectoryNow)) return true;
  return false;
}

let latest: { decision: number; target: string; places: string[]; turns: string[] } | undefined;

/** Looks at the disk once for a decision, however many members are asked. */
function leadOf(target: string): NonNullable<typeof latest> {
  const decision = currentDecision();
  if (latest?.decision === decision && latest.target === target) return latest;
  const turns = {};
  const places = now(leadsTo(true, checkedPath("target", target), true, turns));
  return (latest = { decision, target, places, turns: keys(turns) });
}

/** Whether the area holds what a path leads to now, by a way that passes through no exception. */
export function admitsPath(area: Area, target: string): boolean {
  const { places, turns } = leadOf(target);
  for (let i = 0; i < places.length; i++) if (!admitsReal(area, places[i] as string)) return false;
  return !passesException(area, turns);
}

export function admitsReal(area: Area, real: string): boolean {
  return admits(area, real, "itself", isDirectoryNow);
}

/** A path scope from paths that are resolved already. A worker calls this to remake one. */
export function pathScope(area: Area): Scope<"fs"> {
  const hasExceptions = area.closed.length + area.patterns.length > 0;
  const scope = defineScope(
    "fs",
    (target, _permission, facts) => {
      const reach = Located.reachOf(facts, target);
      if (!reach) return admitsPath(area, target);
      const isDirectory = reach === "directory" || reach === "tree" ? () => true : isDirectoryNow;
      if (!admits(area, target, reach, isDirectory)) return false;
      return !hasExceptions || !passesException(area, Located.turnsOf(facts as Located));
    },
    { name: area.name, recipe: recipe("pathScope", area) },
  );
  apply(remember, areas, [scope, area]);
  return scope;
}

/** What a scope admits, if `pathScope` made it. */
export function areaOfScope(scope: unknown): Area | undefined {
  return apply(recall, areas, [scope]) as Area | undefined;
}

/** What a scope admits, if its recipe is that of a path scope. */
export function areaOf(made: ReturnType<typeof recipe> | undefined): Area | undefined {
  const own = recipe("pathScope");
  return made?.module === own.module && made.maker === own.maker ? (made.data as Area) : undefined;
}
