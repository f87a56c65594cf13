import { combine, type Cap, type Permission } from "@capward/core";

type WithCap<P extends Permission, Args extends unknown[], Result> = (
  cap: Cap<P>,
  ...args: Args
) => Result;

/** One of Node's functions, with every overload, and a capability for `P` as its first argument. */
export type Gated<P extends Permission, F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
  (...args: infer A6): infer R6;
  (...args: infer A7): infer R7;
}
  ? WithCap<P, A1, R1> &
      WithCap<P, A2, R2> &
      WithCap<P, A3, R3> &
      WithCap<P, A4, R4> &
      WithCap<P, A5, R5> &
      WithCap<P, A6, R6> &
      WithCap<P, A7, R7>
  : never;

/** Throws `ERR_CAP_FORGED` now, for an adapter that would otherwise fail only when it is used. */
export function checkCap(cap: Cap): void {
  combine(cap);
}
