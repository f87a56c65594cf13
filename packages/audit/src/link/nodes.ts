// Each unit is two nodes of the graph: its own code, and all that it holds.
import type { How } from "../analysis/summary.js";
import type { LinkedUnit, Linker, Target } from "./linker.js";

export const runs = (unit: LinkedUnit): number => unit.id * 2;
export const holds = (unit: LinkedUnit): number => unit.id * 2 + 1;

/** -1 if using the target in this way runs nothing. */
export function nodeOf(target: Target, how: How): number {
  if (how !== "call" && how !== "mention") return -1;
  if (target.is !== "unit") return target.is === "part" ? holds(target.of) : -1;
  return how === "call" && target.kind !== "opaqueObject" ? runs(target) : holds(target);
}

export const unitAt = ({ units }: Linker, node: number): LinkedUnit =>
  units[node >> 1] as LinkedUnit;
