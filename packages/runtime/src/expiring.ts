import { CapError, restrict, type Cap, type Permission, type Refusal } from "@capward/core";
import { clockOr } from "@capward/core/internal";
import { checkFunction, option, optionOr } from "./arguments.js";

const monotonic = performance.now.bind(performance);
/** A longer timer would fire at once. */
const MAX_DELAY = 2 ** 31 - 1;

/** Calls `due` once nothing remains. The timer never keeps the process alive. */
function whenOver(remaining: () => number, due: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const wait = (ms: number): void => {
    timer = setTimeout(wake, Math.min(Math.ceil(ms), MAX_DELAY));
    (timer as { unref?: () => void }).unref?.();
  };
  const wake = (): void => {
    const ms = remaining();
    if (ms > 0) wait(ms);
    else due();
  };
  wait(remaining());
  return () => clearTimeout(timer);
}

/**
 * A capability that ends after `ms` milliseconds. `clock` replaces the monotonic clock in tests.
 *
 * @example
 * const { cap, remaining } = expiring(database, { ms: 30_000 });
 */
export function expiring<P extends Permission>(
  cap: Cap<P>,
  options: { readonly ms: number; readonly clock?: () => number },
): { readonly cap: Cap<P>; readonly remaining: () => number } {
  const ms = option(options, "ms");
  const ownClock = clockOr(monotonic);
  const clock = optionOr(options, "clock", ownClock);
  if (!Number.isFinite(ms) || ms < 0)
    throw CapError.argument("ms", "a finite number, 0 or more", ms);
  const start = checkFunction("clock", clock)();
  if (!Number.isFinite(start))
    throw CapError.argument("The clock's time", "a finite number", start);

  let left = ms;
  // Time never comes back, and a clock that breaks ends the capability.
  const remaining = (): number => {
    let now = 0;
    try {
      now = left > 0 ? ms - (clock() - start) : 0;
    } catch {
      // `now` stays 0.
    }
    if (!(now >= left)) left = now > 0 ? now : 0;
    return left;
  };
  const expired: Refusal = { code: "ERR_CAP_EXPIRED", reason: `it expired after ${ms} ms` };
  const isOwnClock = clock === ownClock;
  const { cap: wrapped, end } = restrict(cap, {
    name: isOwnClock ? "expiring" : "expiring by a custom clock",
    check: () => (remaining() > 0 ? undefined : expired),
    watch: (recheck) => whenOver(remaining, recheck),
    portable: isOwnClock ? { kind: "deadline", remaining } : undefined,
  });
  return {
    cap: wrapped,
    remaining: () => {
      if (remaining() === 0) end(expired);
      return left;
    },
  };
}
