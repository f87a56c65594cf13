import type { Attempt, CapErrorCode } from "@capward/core";
import { freeze } from "../intrinsics.js";

const MAX_TARGET = 8192;

/** One attempt to use a logged capability. */
export interface LogEntry {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly permission: string;
  readonly target: string | undefined;
  readonly allowed: boolean;
  readonly code?: CapErrorCode;
}

export function entryFor({ permission, target: whole, code }: Attempt, time: number): LogEntry {
  // A plain slice would keep the whole string alive.
  const target =
    whole !== undefined && whole.length > MAX_TARGET
      ? `${whole.slice(0, MAX_TARGET).split("").join("")}…`
      : whole;
  return freeze(
    code
      ? { time, permission, target, allowed: false, code }
      : { time, permission, target, allowed: true },
  );
}
