/** Where one step's picks come from: recorded indexes, or a seed. Seed 0 picks first spellings. */
export type Picks = readonly number[] | number;

/** Scrambles two integers into an unsigned 32-bit one. Pure, so a step needs no generator state. */
export function mix(a: number, b: number): number {
  let x = Math.imul(a ^ (a >>> 15), 0x2c1b3c6d) + Math.imul(b + 1, 0x9e3779b1);
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return (x ^ (x >>> 16)) >>> 0;
}

export function pickIndex(picks: Picks, nth: number, count: number): number {
  if (typeof picks !== "number") return (picks[nth] ?? 0) % count;
  return picks === 0 ? 0 : mix(picks, nth) % count;
}
