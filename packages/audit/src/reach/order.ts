import type { Reach } from "../types.js";

/** A file that several of these load has the first. */
export const REACHES = [
  "entry",
  "install",
  "test",
  "tooling",
  "unloaded",
] as const satisfies readonly Reach[];

interface Marked {
  readonly reach?: Reach;
}

export function reachOf({ reach = "entry" }: Marked): Reach {
  return reach;
}

/** Whether starting or installing the project can load it. */
export function canRun(item: Marked): boolean {
  return reachOf(item) === "entry" || item.reach === "install";
}

/** 0 for all that can run, and more for what matters less. */
export function tierOf(item: Marked): number {
  return canRun(item) ? 0 : REACHES.indexOf(reachOf(item));
}

export function later(a: Reach, b: Reach): Reach {
  return REACHES.indexOf(a) > REACHES.indexOf(b) ? a : b;
}
