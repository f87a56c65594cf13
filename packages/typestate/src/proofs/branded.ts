import { CapError } from "@capward/core";
import { during, type Settled } from "./lifetime.js";
import { freeze, mint, type Token } from "./token.js";

declare const brand: unique symbol;

const { isArray } = Array;
const { isInteger } = Number;

/**
 * A position known to be inside the array that has the same `Brand`.
 *
 * @example
 * const read = <B>(a: BrandedArray<string, B>, index: BrandedIndex<B>): string => a.get(index);
 */
export interface BrandedIndex<in out Brand> extends Token {
  readonly position: number;
  readonly [brand]: (brand: Brand) => Brand;
}

/**
 * The elements that an array had when `branded` was called.
 *
 * @example
 * const all = <B>(a: BrandedArray<string, B>): string[] => a.indexes().map(a.get);
 */
export interface BrandedArray<out T, in out Brand> {
  readonly length: number;
  /** An index, or `undefined` unless `position` is a whole number in range. */
  readonly index: (position: number) => BrandedIndex<Brand> | undefined;
  /** Every index, in order. */
  readonly indexes: () => BrandedIndex<Brand>[];
  readonly get: (index: BrandedIndex<Brand>) => T;
}

/**
 * Gives `callback` a view of `array` whose indexes fit no other array and cannot miss. The view and
 * its indexes end when `callback` returns or throws, or its promise settles.
 *
 * @example
 * const second = branded(names, (a) => {
 *   const index = a.index(1);
 *   return index ? a.get(index) : "nobody";
 * });
 */
export function branded<T, R>(
  array: readonly T[],
  callback: <Brand>(view: BrandedArray<T, Brand>) => R,
): Settled<R> {
  if (!isArray(array as unknown)) throw CapError.argument("array", "an array", array);
  // A copy, because whoever holds the original can shrink it under a proven index.
  const { length } = array;
  const elements: T[] = [];
  for (let position = 0; position < length; position++) {
    if (!(position in array))
      throw new CapError(
        "ERR_CAP_ARGUMENT",
        `array has a hole at ${position}, where an index would miss. Fill it first.`,
      );
    elements[position] = array[position] as T;
  }

  const { make, open } = mint<number>({
    label: "an index of a branded array",
    advice: "Get one from this array's index() or indexes().",
  });
  const indexAt = (position: number): BrandedIndex<unknown> =>
    make(position, { position }) as BrandedIndex<unknown>;
  let hasEnded = false;
  function assertOpen(): void {
    if (hasEnded)
      throw new CapError(
        "ERR_CAP_REVOKED",
        "This branded array and its indexes ended with their callback. Return elements from it, not indexes.",
      );
  }

  const view = freeze<BrandedArray<T, unknown>>({
    length,
    index(position) {
      assertOpen();
      // Adding zero turns -0 into 0.
      return isInteger(position) && position >= 0 && position < length
        ? indexAt(position + 0)
        : undefined;
    },
    indexes() {
      assertOpen();
      const all: BrandedIndex<unknown>[] = [];
      for (let position = 0; position < length; position++) all[position] = indexAt(position);
      return all;
    },
    get(index) {
      const position = open(index);
      assertOpen();
      return elements[position] as T;
    },
  });
  return during(view, callback, () => (hasEnded = true));
}
