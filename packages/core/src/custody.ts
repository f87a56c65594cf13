// A child process outlives the thread that started it, and so does the duty to end it. A worker
// therefore tells the threads above it of each child, through the guardian that it starts with.
import { servedBy, type Use } from "./decision/use.js";
import { toArray } from "./list.js";
import type { Control } from "./restriction/control.js";
import { clockOr } from "./test-clock.js";

/** As much of a child process as a guardian needs. */
export interface Child {
  readonly pid?: number | undefined;
  once(event: "exit", listener: () => void): unknown;
}

export type Guardian = <C extends Child>(
  start: () => C,
  leadsGroup: boolean,
  controls: readonly Control[],
  signal: string,
) => C;

let guardian: Guardian | undefined;

/** Only the first call counts, which is made before a worker runs any of the user's code. */
export function appointGuardian(first: Guardian): void {
  guardian ??= first;
}

/** The time to the nearest deadline. One that follows fake timers says nothing of real time. */
function timeLeft(controls: readonly Control[]): number {
  let ms = Infinity;
  for (const { keepOpen, portable } of controls)
    if (!keepOpen && portable?.kind === "deadline") ms = Math.min(ms, portable.remaining());
  const real = (): number => ms;
  return clockOr(real) === real ? ms : Infinity;
}

/**
 * Starts a child that gets the signal when `use` ends, or one of `boundTo`, even if this thread has
 * gone by then. `start` can ask how many milliseconds are left.
 */
export function startInCustody<C extends Child>(
  use: Use,
  leadsGroup: boolean,
  start: (timeLeft: () => number) => C,
  signal = "SIGKILL",
  boundTo: readonly Control[] = [],
): C {
  const controls = [...toArray(servedBy(use)), ...boundTo];
  const begin = (): C => start(() => timeLeft(controls));
  return guardian ? guardian(begin, leadsGroup, controls, signal) : begin();
}
