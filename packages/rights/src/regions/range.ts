import { CapError } from "@capward/core";

export function checkInteger(name: string, value: number, least: number, most: number): void {
  if (!Number.isSafeInteger(value) || value < least || value > most)
    throw CapError.argument(name, `a whole number from ${least} to ${most}`, value);
}

/** The end of a range, which must not be empty and must lie within `[low, high)`. */
export function endOf(start: number, size: number, low: number, high: number): number {
  checkInteger("start", start, low, high - 1);
  checkInteger("size", size, 1, high - start);
  return start + size;
}

/** Exact for a power of two, where bitwise operators would stop at 32 bits. */
export function alignUp(address: number, align: number): number {
  return Math.ceil(address / align) * align;
}
