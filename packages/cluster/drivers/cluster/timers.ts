import { AsyncLocalStorage } from "node:async_hooks";

interface Timer {
  readonly wake: () => void;
  readonly ms: number;
  readonly repeats: boolean;
}

const current = new AsyncLocalStorage<Timers | undefined>();

/** Runs `action` on the real timers, as the database must. */
export const outside = <T>(action: () => T): T => current.run(undefined, action);

/** One node's clock, and the timers that it has set, also after an `await`. Only steps move them. */
export class Timers {
  now = 0;
  readonly #waiting = new Set<Timer>();

  during<T>(action: () => T): T {
    return current.run(this, action);
  }

  /** Fires those whose delay `isChosen`. */
  fire(isChosen: (ms: number) => boolean): void {
    for (const timer of [...this.#waiting].filter(({ ms }) => isChosen(ms))) {
      if (!timer.repeats) this.#waiting.delete(timer);
      this.during(timer.wake);
    }
  }

  /** Replaces the global timers and `Date.now`, and gives the function that puts them back. */
  static install(): () => void {
    const real = { setTimeout, setInterval, clearTimeout, clearInterval };
    const { now } = Date;
    Date.now = () => current.getStore()?.now ?? now();
    const owners = new WeakMap<object, Set<object>>();
    const set =
      (name: "setTimeout" | "setInterval") =>
      (wake: () => void, ms: number, ...rest: []) => {
        const timers = current.getStore();
        if (!timers) return real[name](wake, ms, ...rest);
        const self = (): object => timer;
        const timer = { wake, ms, repeats: name === "setInterval", ref: self, unref: self };
        owners.set(timer, timers.#waiting.add(timer));
        return timer;
      };
    const clear = (timer: NodeJS.Timeout): void => {
      const waiting = owners.get(timer);
      if (waiting) waiting.delete(timer);
      else real.clearTimeout(timer);
    };
    Object.assign(globalThis, {
      setTimeout: set("setTimeout"),
      setInterval: set("setInterval"),
      clearTimeout: clear,
      clearInterval: clear,
    });
    return () => {
      Object.assign(globalThis, real);
      Date.now = now;
    };
  }
}
