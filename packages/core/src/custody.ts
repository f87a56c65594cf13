// A child process outlives the thread that started it, and so does the duty to end it. A worker
// therefore tells the threads above it of each child, through the guardian that it starts with.
import { servedBy, type Use } from "./decision/use.js";
import { toArray } from "./list.js";
import type { Control } from "./restriction/control.js";

/** As much of a child process as a guardian needs. */
export interface Child {
  readonly pid?: number | undefined;
  once(event: "exit", listener: () => void): unknown;
}

export type Guardian = <C extends Child>(
  start: () => C,
  leadsGroup: boolean,
  controls: readonly Control[],
) => C;

let guardian: Guardian | undefined;

/** Only the first call counts, which is made before a worker runs any of the user's code. */
export function appointGuardian(first: Guardian): void {
  guardian ??= first;
}

/** Starts a child that is killed when `use` ends, even if this thread has gone by then. */
export function startInCustody<C extends Child>(use: Use, leadsGroup: boolean, start: () => C): C {
  return guardian ? guardian(start, leadsGroup, toArray(servedBy(use))) : start();
}
