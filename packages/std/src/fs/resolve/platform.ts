import { descriptorHolder } from "./descriptor-unchecked.js";
import type { Holder } from "./holder.js";
import { loadLinkless, type Linkless } from "./linkless-unchecked.js";
import { portableHolder } from "./portable-unchecked.js";

let chosen: Holder | undefined;
let loaded: Linkless | null | undefined;

/** The short way for paths without links, if this process has it. */
export function linkless(): Linkless | null {
  if (loaded === undefined) loaded = loadLinkless() ?? null;
  return loaded;
}

/** The safest way to hold a file that this system offers. */
export function holder(): Holder {
  return (chosen ??= descriptorHolder(linkless()) ?? portableHolder);
}

/** How this thread holds a path that has no link. Only `"portable"` is open to a race. */
export function holdingMethod(): "openat2" | "proc" | "portable" {
  if (holder() === portableHolder) return "portable";
  return linkless() ? "openat2" : "proc";
}
