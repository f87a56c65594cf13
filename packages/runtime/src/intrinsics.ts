// Captured at load: a replacement would be shown the approvers, or could edit a log.
const { from } = Array;

export const freeze: typeof Object.freeze = Object.freeze;

/** An array of `item(0)` to `item(length - 1)`, made with no method or setter that others can change. */
export function arrayOf<T>(length: number, item: (index: number) => T): T[] {
  return from({ __proto__: null, length } as ArrayLike<undefined>, (_, index) => item(index));
}
