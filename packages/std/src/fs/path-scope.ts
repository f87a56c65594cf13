// Turns an area into a scope.
import type { Stats } from "node:fs";
import { CapError, defineScope, type Scope } from "@capward/core";
import { currentDecision } from "@capward/core/internal";
import { isUrl } from "../realm.js";
import { recipe } from "../recipe.js";
import { ambient, now } from "./call/ambient.js";
import { noteShortage, throwIfShortage } from "./call/shortage.js";
import { denialAt, type Area, type Denial } from "./paths/area.js";
import { excludedAs } from "./paths/exclusions.js";
import { native, pathText } from "./paths/text.js";
import { leadsTo } from "./resolve/lead.js";
import { Located, type Reach } from "./resolve/located.js";

const areas = new WeakMap<object, Area>();

export function checkedPath(name: string, value: unknown): string {
  const text = isUrl(value) && value.protocol !== "file:" ? undefined : pathText(value);
  if (text && !text.includes("\0")) return text;
  throw CapError.argument(name, "a non-empty path, as a string, Buffer or file URL", value);
}

export function isDirectoryNow(real: string): boolean {
  try {
    return now(ambient<Stats>(true, "lstat", native(real))).isDirectory();
  } catch (error) {
    throwIfShortage(error);
    return false;
  }
}

/** A path may not pass through an exclusion, wherever it ends. */
function denialOnTheWay({ exclusions }: Area, turns: readonly string[]): Denial | undefined {
  for (const turn of turns) {
    const kind = excludedAs(exclusions, turn, isDirectoryNow);
    if (kind) return kind;
  }
  return undefined;
}

let latest: { decision: number; target: string; places: string[]; turns: string[] } | undefined;

/** Looks at the disk once for a decision, however many members are asked. */
function leadOf(target: string): NonNullable<typeof latest> {
  const decision = currentDecision();
  if (latest?.decision === decision && latest.target === target) return latest;
  const turns = new Set<string>();
  const places = now(leadsTo(true, checkedPath("target", target), true, (turn) => turns.add(turn)));
  return (latest = { decision, target, places, turns: [...turns] });
}

/** Whether the area holds what a path leads to now, by a way that passes through no exception. */
export function admitsPath(area: Area, target: string): boolean {
  const { places, turns } = leadOf(target);
  return places.every((real) => admitsReal(area, real)) && !denialOnTheWay(area, turns);
}

export function admitsReal(area: Area, real: string): boolean {
  return !denialAt(area, real, "itself", isDirectoryNow);
}

function denialOfLocated(
  area: Area,
  real: string,
  reach: Reach,
  facts: Located,
): Denial | undefined {
  const isDirectory = reach === "directory" || reach === "tree" ? () => true : isDirectoryNow;
  const denial = denialAt(area, real, reach, isDirectory);
  // Tracing the turns may look at the disk.
  if (denial || area.exclusions.length === 0) return denial;
  return denialOnTheWay(area, Located.turnsOf(facts));
}

/** A path scope from paths that are resolved already. A worker calls this to remake one. */
export function pathScope(area: Area): Scope<"fs"> {
  const admits = (target: string, _permission: string, facts: unknown): boolean => {
    const reach = Located.reachOf(facts, target);
    try {
      return reach
        ? !denialOfLocated(area, target, reach, facts as Located)
        : admitsPath(area, target);
    } catch (error) {
      noteShortage(error);
      throw error;
    }
  };
  const scope = defineScope("fs", admits, { name: area.name, recipe: recipe("pathScope", area) });
  areas.set(scope, area).set(admits, area);
  return scope;
}

/** What a scope admits, if `pathScope` made it. It also takes what `scopesOf` gives. */
export function areaOfScope(scope: unknown): Area | undefined {
  return areas.get(scope as object);
}

/** What a scope admits, if its recipe is that of a path scope. */
export function areaOf(made: ReturnType<typeof recipe> | undefined): Area | undefined {
  const own = recipe("pathScope");
  return made?.module === own.module && made.maker === own.maker ? (made.data as Area) : undefined;
}
