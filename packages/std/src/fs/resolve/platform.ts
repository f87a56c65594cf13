import { descriptorHolder } from "./descriptor-unchecked.js";
import type { Holder } from "./holder.js";
import { portableHolder } from "./portable-unchecked.js";

let chosen: Holder | undefined;

/** The safest way to hold a file that this system offers. */
export function holder(): Holder {
  return (chosen ??= descriptorHolder() ?? portableHolder);
}
