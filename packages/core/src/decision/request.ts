import type { Member } from "../capability/member.js";

/** An access whose fields have been read once and checked. */
export interface Request {
  readonly permission: string;
  readonly target: string | undefined;
  readonly written: string | undefined;
  readonly facts: unknown;
  readonly unscoped: boolean;
}

export interface Choice {
  readonly request: Request;
  readonly member: Member;
}
