import type { Finding } from "../types.js";

/** One stop on the way to a finding's subject. A `gap` stands for the middle of a long trail. */
export type Hop =
  | { readonly kind: "function" | "file" | "package"; readonly name: string }
  | { readonly kind: "gap"; readonly name?: never };

/** The package in which the subject is used or, within the finding's own, the function or file. */
export function callerOf({ kind, trail, package: own }: Finding): string {
  return (kind !== "direct" && trail.at(-1)?.name) || own;
}

/** Whether a package, file or function of this name is on the trail. */
export function passesThrough({ trail }: Finding, name: string): boolean {
  return trail.some((hop) => hop.name === name);
}
