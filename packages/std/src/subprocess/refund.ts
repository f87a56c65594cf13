// Gives back the use of a start that got no process.
import type { Plan } from "./plan.js";

const SHORTAGES: readonly unknown[] = ["EMFILE", "ENFILE", "EAGAIN", "ENOMEM"];

const isPrimitive = (value: unknown): boolean => Object(value) !== value;

/** For a child that is known to have no id. */
export function refundShortage({ giveBack }: Plan, error: unknown): void {
  if (giveBack && SHORTAGES.includes((error as { code?: unknown } | undefined)?.code)) giveBack();
}

/**
 * For an error that Node threw. Node calls into a signal, a stream or an encoding after the program
 * has started, so with an object among the options the error may be the caller's own.
 */
export function refundThrown(plan: Plan, error: unknown): void {
  if (!plan.giveBack || (error as { pid?: number } | undefined)?.pid) return;
  const isNodes = Object.entries(plan.options).every(
    ([name, value]) =>
      name === "env" ||
      name === "input" ||
      (name === "stdio" ? [value].flat() : [value]).every(isPrimitive),
  );
  if (isNodes) refundShortage(plan, error);
}
