/** Steps that any file may take, and steps for each use, call and store in it. */
const BASE = 1_000_000;
const PER_ITEM = 200;

/** Thrown when following a file's values is given up. */
export class Exhausted extends Error {}

/** Counts work, not time, so that a file gets the same answer on every machine. */
export class Budget {
  spent = 0;
  #limit: number | undefined;

  /** Without a limit, the file's size sets it. */
  constructor(limit?: number) {
    this.#limit = limit;
  }

  fit(items: number): void {
    this.#limit ??= BASE + PER_ITEM * items;
  }

  spend(steps: number): void {
    if ((this.spent += steps) > (this.#limit ?? Infinity)) throw new Exhausted();
  }
}
