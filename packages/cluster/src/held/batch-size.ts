const LEAST = 100;
const LASTS_MS = 2000;
const MAX_GROWTH = 16;

/** How many uses to ask for: as many as would last two seconds at the latest rate. */
export class BatchSize {
  #size = LEAST;
  #spent = 0;
  #since = 0;

  next(spent: number, now: number): number {
    const rate = (spent - this.#spent) / Math.max(1, now - this.#since);
    [this.#spent, this.#since] = [spent, now];
    const wanted = Math.min(Math.ceil(rate * LASTS_MS), this.#size * MAX_GROWTH);
    return (this.#size = Math.max(LEAST, wanted));
  }
}
