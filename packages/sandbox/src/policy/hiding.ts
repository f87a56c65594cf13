// What a capability hides from a child. Every open and every listed name is put to it, so patterns
// are tried first, and the capability is asked only about a match.
import type { Access, Cap, Use } from "@capward/core";
import {
  hasHidden,
  isExcluded,
  isHidden,
  isUnlisted,
  meetsTree,
  roughlyExcluded,
  type Exclusions,
} from "@capward/std/internal";

export interface Hiding {
  /** Whether a directory may hold a hidden name. */
  meets(directory: string): boolean;
  /** False for nearly every path that is not hidden, and for none that is. */
  readonly mayHide: (real: string) => boolean;
  /** Whether these are refused, and only because a path is hidden. */
  hides(accesses: readonly Access[]): boolean;
  isUnlisted(real: string): boolean;
  /** Which program has opened which hidden path, oldest first. */
  readonly opened: Set<string>;
}

const asDirectory = (): boolean => true;

/** `lists` has the exclusions of each tree that may be read. With nothing hidden, there is no result. */
export function hidingOf(cap: Cap, use: Use, lists: readonly Exclusions[]): Hiding | undefined {
  const hidden = [...new Set(lists.flat())].filter((one) => hasHidden([one]));
  if (hidden.length === 0) return undefined;
  const isNear = roughlyExcluded(hidden);
  const mayHide = (real: string): boolean => isNear(real) && isExcluded(hidden, real, asDirectory);
  return {
    meets: (directory) => meetsTree(hidden, directory),
    mayHide,
    opened: new Set(),
    hides: (accesses) => isHidden(cap, use, accesses),
    isUnlisted: (real) => mayHide(real) && isUnlisted(cap, use, real),
  };
}
