import type { CapErrorCode } from "../errors.js";
import type { Refusal } from "../restriction/types.js";

/** Why no member allows a use. A class, so that nothing inherited can make a member look like one. */
export class Denial {
  readonly code: CapErrorCode;
  readonly reason: string;
  readonly cause: unknown;

  constructor(code: CapErrorCode, reason: string, cause: unknown) {
    this.code = code;
    this.reason = reason;
    this.cause = cause;
  }
}

export const LACKING: Denial = new Denial("ERR_CAP_PERMISSION", "", undefined);
export const OUT_OF_SCOPE: Denial = new Denial("ERR_CAP_SCOPE", "", undefined);

export function denialFor({ code, reason, cause }: Refusal): Denial {
  return new Denial(code, reason, cause);
}
