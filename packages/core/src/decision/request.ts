import type { Member } from "../capability/member.js";

/** The key under which an access names the one member that may serve it. It can only refuse more. */
export const MEMBER: unique symbol = Symbol("member");

/** An access whose fields have been read once and checked. */
export interface Request {
  readonly permission: string;
  readonly target: string | undefined;
  readonly written: string | undefined;
  readonly facts: unknown;
  readonly unscoped: boolean;
  /** The place of the one member that may serve it, if not any may. */
  readonly member: number | undefined;
}

export interface Choice {
  readonly request: Request;
  readonly member: Member;
}
