import type { Counter } from "@capward/core/unchecked";

const LEFT = 0;
const HELD = 1;
const SETTLED = 2;
/** How long to wait for another thread to keep or return the last use. */
const TIMEOUT_MS = 100;

const { add, compareExchange, load, sub, wait } = Atomics;

/** A budget that several threads spend. It takes no lock, so a worker that dies blocks nobody. */
export class SharedCounter implements Counter {
  readonly memory: SharedArrayBuffer;
  readonly #cells: BigInt64Array;
  #gaveUpAt = -1n;
  held = 0;

  constructor(memory: SharedArrayBuffer) {
    this.memory = memory;
    this.#cells = new BigInt64Array(memory);
  }

  static from(counter: Counter): SharedCounter {
    if (counter instanceof SharedCounter) return counter;
    const shared = new SharedCounter(new SharedArrayBuffer(24));
    shared.#cells.set([BigInt(counter.left()), BigInt(counter.held)]);
    shared.held = counter.held;
    return shared;
  }

  /** A use that another thread has set aside may yet come back, so zero is not final until then. */
  left(): number {
    const cells = this.#cells;
    for (let waited = 0; ; waited++) {
      const left = load(cells, LEFT);
      if (left > 0n) return Number(left);
      const settled = load(cells, SETTLED);
      if (waited >= TIMEOUT_MS) this.#gaveUpAt = settled;
      if (load(cells, HELD) <= this.held || settled === this.#gaveUpAt)
        return Number(load(cells, LEFT));
      wait(cells, SETTLED, settled, 1);
    }
  }

  take(): boolean {
    const cells = this.#cells;
    for (let left = BigInt(this.left()); left > 0n; left = BigInt(this.left())) {
      add(cells, HELD, 1n);
      if (compareExchange(cells, LEFT, left, left - 1n) === left) {
        this.held++;
        return true;
      }
      sub(cells, HELD, 1n);
    }
    return false;
  }

  settle(keep: boolean): void {
    if (!keep) add(this.#cells, LEFT, 1n);
    sub(this.#cells, HELD, 1n);
    add(this.#cells, SETTLED, 1n);
    this.held--;
  }

  giveBack(): void {
    add(this.#cells, LEFT, 1n);
  }
}
