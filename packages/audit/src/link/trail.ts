import type { SourceFile } from "../project/types.js";
import type { Hop } from "../types.js";
import { indexOf, nameOf, type LinkedUnit } from "./linker.js";

const MAX_HOPS = 12;

/** The functions of the finding's own package by name, and other packages as a whole. */
export function trailOf(units: readonly LinkedUnit[], from: SourceFile): Hop[] {
  const trail: Hop[] = [];
  units.forEach((unit, i) => {
    const hop = hopOf(unit, from, i === 0);
    if (hop === undefined) return;
    if (hop.name !== trail.at(-1)?.name) trail.push(hop);
    // A function is often named after the package that it wraps, and the package tells more.
    else if (hop.kind === "package") trail[trail.length - 1] = hop;
  });
  if (trail.length > MAX_HOPS)
    trail.splice(MAX_HOPS - 2, trail.length - MAX_HOPS + 1, { kind: "gap" });
  return trail;
}

function hopOf(unit: LinkedUnit, from: SourceFile, isFirst: boolean): Hop | undefined {
  const { owner, file } = unit.module.source;
  if (owner !== from.owner && !owner.isProject) return { kind: "package", name: owner.name };
  if (unit.kind === "object" || unit.kind === "opaqueObject") return undefined;
  const name = nameOf(unit);
  if (name !== undefined) return { kind: "function", name };
  return isFirst || indexOf(unit) === 0 ? { kind: "file", name: file } : undefined;
}
