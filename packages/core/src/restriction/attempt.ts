import type { CapErrorCode } from "../errors.js";

/**
 * An attempt to use a capability. `target` is the one that the scopes admitted or, if `code` says
 * that the attempt was refused, the one that the caller wrote.
 */
export interface Attempt {
  readonly permission: string;
  readonly target: string | undefined;
  readonly code: CapErrorCode | undefined;
}
