import { CapError, type Refusal } from "@capward/core";

export const REVOKED: Refusal = { code: "ERR_CAP_REVOKED", reason: "its token was revoked" };
export const RELEASED: Refusal = { code: "ERR_CAP_REVOKED", reason: "it was released" };
export const EXPIRED: Refusal = { code: "ERR_CAP_EXPIRED", reason: "its token has expired" };
export const SPENT: Refusal = {
  code: "ERR_CAP_EXHAUSTED",
  reason: "its token's budget is used up",
};
export const NONE_AT_HAND: Refusal = {
  code: "ERR_CAP_EXHAUSTED",
  reason: "this process has none of its token's uses at hand (await ready() waits for one)",
};

export function outage(cause: unknown): Refusal {
  return {
    code: "ERR_CAP_UNAVAILABLE",
    reason: "this process has not heard from the database",
    cause,
  };
}

export function errorOf(what: string, { code, reason, cause }: Refusal): CapError {
  return new CapError(code, `${what} is refused: ${reason}.`, { cause });
}
