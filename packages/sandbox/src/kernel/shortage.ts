// Running out of something says nothing about what the system supports or the capability allows.
import { constants } from "node:os";
import { Errno } from "./syscall-unchecked.js";

const CODES = ["EMFILE", "ENFILE", "ENOSPC", "EDQUOT", "EAGAIN", "ENOMEM"] as const;

/** The error to give for a failure that comes of a shortage. For any other there is none. */
export function shortageIn(error: unknown): Error | undefined {
  if (!(error instanceof Errno)) {
    const given = (error as { code?: unknown } | undefined)?.code;
    return CODES.some((code) => code === given) ? (error as Error) : undefined;
  }
  const code = CODES.find((name) => constants.errno[name] === error.number);
  const fields = { errno: -error.number, code, syscall: "spawn" };
  return code && Object.assign(new Error(`spawn ${code}`), fields);
}

/** For a `catch` that would take the failure for an answer. */
export function throwIfShortage(error: unknown): void {
  const shortage = shortageIn(error);
  if (shortage) throw shortage;
}
