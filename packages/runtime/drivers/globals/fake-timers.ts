/** Stands in for the timers that code sets during a step, so that a step can fire them. */
export class FakeTimers {
  readonly #waiting = new Set<() => void>();

  during<T>(action: () => T): T {
    const real = { setTimeout, clearTimeout };
    Object.assign(globalThis, {
      setTimeout: (wake: () => void, ms: number) => {
        // A real timer would fire at once.
        if (ms >= 2 ** 31) throw new RangeError(`a timer of ${ms} ms`);
        this.#waiting.add(wake);
        return wake;
      },
      clearTimeout: (wake: () => void) => this.#waiting.delete(wake),
    });
    try {
      return action();
    } finally {
      Object.assign(globalThis, real);
    }
  }

  /** Whether or not they are due: a timer may always fire early by the code's own clock. */
  fireAll(): void {
    const waiting = [...this.#waiting];
    this.#waiting.clear();
    if (waiting.length > 0) this.during(() => waiting.forEach((wake) => wake()));
  }
}
