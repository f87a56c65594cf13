import type { Finding } from "../types.js";

/** The package in which the subject is used or, within the finding's own, the function or file. */
export function callerOf({ kind, trail, package: own }: Finding): string {
  return (kind !== "direct" && trail.at(-1)?.name) || own;
}

/** Whether a package, file or function of this name is on the trail. */
export function passesThrough({ trail }: Finding, name: string): boolean {
  return trail.some((hop) => hop.name === name);
}
