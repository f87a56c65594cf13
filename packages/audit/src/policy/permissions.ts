import type { CustomApi } from "../types.js";

export const BUILT_IN: readonly string[] = [
  "fs",
  "fs.read",
  "fs.write",
  "net",
  "net.connect",
  "net.listen",
  "env",
  "env.read",
  "env.write",
  "process",
  "process.spawn",
  "process.thread",
  "storage",
  "storage.read",
  "storage.write",
  "eval",
  "native",
  "install-script",
  "unresolved",
  "capward",
];

/** Stands for a permission in an allow rule that accepts skipped files. */
export const SKIPPED = "skipped";

/** The built-in names, and each custom one with its parents. */
export function knownPermissions(apis: readonly CustomApi[] = []): string[] {
  const custom = apis.flatMap(({ permission }) =>
    permission.split(".").map((_, index, parts) => parts.slice(0, index + 1).join(".")),
  );
  return [...new Set([...BUILT_IN, ...custom])];
}

export function covers(wide: string, narrow: string): boolean {
  return wide === "all" || wide === "*" || wide === narrow || narrow.startsWith(`${wide}.`);
}

/** A finding of plain `fs` may write, so whoever asks about `fs.write` must see it. */
export function overlaps(a: string, b: string): boolean {
  return covers(a, b) || covers(b, a);
}
