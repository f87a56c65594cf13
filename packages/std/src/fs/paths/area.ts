import type { Reach } from "../resolve/located.js";
import {
  excludedAs,
  holdsExcludedPath,
  holdsExclusion,
  type ExclusionKind,
  type Exclusions,
  type IsDirectory,
} from "./exclusions.js";
import { rules } from "./rules.js";

/** What a path scope admits, as plain data. Every path in it is resolved already. */
export interface Area {
  readonly name: string;
  readonly root: string;
  readonly exclusions: Exclusions;
  /** Nothing below `root` belongs to the scope. */
  readonly alone: boolean;
}

/** Why an area refuses: the call reaches outside it, would move an exclusion, or meets one. */
export type Denial = "outside" | "holds-exclusion" | ExclusionKind;

/**
 * Why a call may not reach this far at a real path, or `undefined` if it may. A `tree` may still
 * hold a pattern's match, so a call that moves or removes one also asks about each entry.
 */
export function denialAt(
  { root, exclusions, alone }: Area,
  real: string,
  reach: Reach,
  isDirectory: IsDirectory,
): Denial | undefined {
  if (!rules.contains(root, real)) return "outside";
  if (reach === "any-tree") {
    if (alone) return "outside";
    return exclusions.length > 0 ? "holds-exclusion" : undefined;
  }
  const kind = excludedAs(exclusions, real, isDirectory);
  if (kind) return kind;
  if (alone && !rules.contains(real, root)) return "outside";
  if (reach === "itself" || reach === "directory") return undefined;
  // Moving or replacing what holds an exclusion would give its content another name.
  const holds = reach === "link" ? holdsExclusion : holdsExcludedPath;
  if (holds(exclusions, real)) return "holds-exclusion";
  // A link in the scope's own place would move every scope that is made from that path later.
  if (reach === "link" && rules.contains(real, root)) return "outside";
  return alone && reach === "tree" ? "outside" : undefined;
}
