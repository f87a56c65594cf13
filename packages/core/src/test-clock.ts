import { testRoot } from "./capability/root.js";

let followers = 0;

/**
 * Makes `expiring` and `logged` read the global `Date`, which fake timers replace, for what they
 * make until the result is called. Like `testRoot`, it cannot share a process with `claimRoot`.
 *
 * @example
 * vi.useFakeTimers();
 * onTestFinished(followFakeTimers());
 */
export function followFakeTimers(): () => void {
  // This claims the process for tests, so no capability of a real root is ever on this clock.
  testRoot();
  followers++;
  let isStopped = false;
  return () => {
    if (!isStopped) followers--;
    isStopped = true;
  };
}

const globalTime = (): number => Date.now();

/** The clock for a restriction that is made now: `real`, unless a test has asked otherwise. */
export function clockOr(real: () => number): () => number {
  return followers > 0 ? globalTime : real;
}
