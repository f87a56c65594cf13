// Unknown keys among options are let through, unless one was plainly meant to restrict.
import { CapError, show } from "./errors.js";
import { getOwnPropertyDescriptor, matches } from "./intrinsics.js";

const { keys } = Object;

const plainly = (key: string): string => key.toLowerCase().replace(/[_-]/g, "");

/** Whether one slip of the hand makes `a` of `b`: a letter added, lost, changed or swapped. */
export function isSlip(a: string, b: string): boolean {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  const restIs = (skipA: number, skipB: number): boolean =>
    a.slice(i + skipA) === b.slice(i + skipB);
  const isSwap = a[i] === b[i + 1] && a[i + 1] === b[i] && restIs(2, 2);
  return restIs(1, 1) || restIs(1, 0) || restIs(0, 1) || isSwap;
}

/**
 * For an `option` that was left out: throws if a key of `given` misspells it or matches `synonyms`.
 * Case, `_` and `-` do not count. With a `type`, only a key whose value has that type is suspect.
 */
export function refuseMisnamed(
  where: string,
  given: object,
  option: string,
  synonyms: RegExp,
  type?: "function" | "object",
): void {
  const names = keys(given);
  for (let i = 0; i < names.length; i++) {
    const key = names[i] as string;
    if (key === option) continue;
    // No getter runs: the caller has read each option once already.
    const value: unknown = getOwnPropertyDescriptor(given, key)?.value;
    if (type && (typeof value !== type || value === null)) continue;
    const plain = plainly(key);
    if (!isSlip(plain, plainly(option)) && !matches(synonyms, plain)) continue;
    throw new CapError(
      "ERR_CAP_ARGUMENT",
      `${where} has ${show(key)}, which would be ignored. Did you mean "${option}"?`,
    );
  }
}
