import { CapError } from "@capward/core";

// Captured at load: a replacement would be shown each new object, and could leave it editable.
export const freeze: typeof Object.freeze = Object.freeze;

/** Constructors ask for this, since anyone can reach them through `instance.constructor`. */
export const MINT = Symbol("mint");

export function forged(what: string, maker: string): CapError {
  return new CapError("ERR_CAP_FORGED", `This is not a genuine ${what}. Get one from ${maker}.`);
}

/** Stops one holder from changing the methods that all the others call. */
export function seal(constructor: { prototype: object }): void {
  freeze(constructor.prototype);
  freeze(constructor);
}
