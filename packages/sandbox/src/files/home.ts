// Tells an observer of what a child missed because its home is a private one.
import { existsSync, realpathSync, statSync } from "node:fs";
import { at, READ } from "@capward/std/internal";
import type { Context } from "../serve/context.js";

/** If nothing is at `path`, and the user's home has a file in that place, reading it was refused. */
export function missedInHome(
  { home, observe, privateDirectory, use }: Context,
  path: string,
): void {
  const top = `${privateDirectory}/home/`;
  if (!home || !observe || !path.startsWith(top) || path.split("/").includes("..")) return;
  let real: string;
  try {
    real = realpathSync.native(`${home.real}/${path.slice(top.length)}`);
    if (!statSync(real).isFile() || existsSync(path)) return;
  } catch {
    return;
  }
  if (at({ real, written: real, failure: undefined }, READ).some((access) => !use.allows(access)))
    observe({ permission: "fs.read", target: real, allowed: false, exists: true });
}
