// Trades for all of a store's purses in one statement at a time, so that the load on the database
// does not grow with the number of tokens or of uses.
import type { Answer, Offer } from "../database/calls.js";
import type { Context } from "./context.js";

const GATHER_MS = 50;
const RETRY_MS = 250;
const MAX_OFFERS = 500;

/** What the trader needs of a purse. Each offer is followed by one `accept` or `fail`. */
interface Purse {
  wantsTrade(): boolean;
  offer(): Offer;
  accept(answer: Answer): void;
  fail(error: unknown): void;
}

export class Trader {
  readonly context: Context;
  readonly #onGone: (ids: readonly string[]) => void;
  readonly #waiting = new Set<Purse>();
  #isTrading = false;
  #isUrgent = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(context: Context, onGone: (ids: readonly string[]) => void) {
    this.context = context;
    this.#onGone = onGone;
  }

  soon(purse: Purse): void {
    this.#waiting.add(purse);
    if (!this.#isTrading) this.#timer ??= setTimeout(() => this.#start(), GATHER_MS);
  }

  now(purse: Purse): void {
    this.#waiting.add(purse);
    this.#isUrgent = true;
    this.#start();
  }

  #start(): void {
    if (this.#isTrading) return;
    this.#isTrading = true;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    // Never within a use, which may yet put back what it took.
    queueMicrotask(() => void this.#trade());
  }

  async #trade(): Promise<void> {
    const { calls, process, staleMs } = this.context;
    const purses: Purse[] = [];
    for (const purse of this.#waiting) {
      if (purses.length === MAX_OFFERS) break;
      this.#waiting.delete(purse);
      if (purse.wantsTrade()) purses.push(purse);
    }
    this.#isUrgent = this.#waiting.size > 0;
    const offers = purses.map((purse) => purse.offer());
    let hasFailed = false;
    try {
      const call = { process, patience: staleMs, offers };
      const answers = offers.length > 0 ? await calls.call("trade", call) : [];
      answers.forEach((answer, index) => purses[index]?.accept(answer));
      // Before any waiter runs, or a pruned token would pass for a budget that is used up.
      const gone = offers.filter((_, index) => answers[index]?.isGone).map(({ token }) => token);
      if (gone.length > 0) this.#onGone(gone);
    } catch (error) {
      hasFailed = true;
      // Nobody should wait for a turn that would fail too.
      for (const purse of purses) this.#waiting.add(purse);
      for (const purse of this.#waiting) purse.fail(error);
      this.#isUrgent = false;
      if (calls.line.isClosed()) this.#waiting.clear();
    }
    this.#isTrading = false;
    if (this.#waiting.size === 0) return;
    if (this.#isUrgent) return this.#start();
    this.#timer = setTimeout(() => this.#start(), hasFailed ? RETRY_MS : GATHER_MS);
    if (hasFailed) this.#timer.unref();
  }
}
