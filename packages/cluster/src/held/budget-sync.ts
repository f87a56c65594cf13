// Trades for all of a store's budgets in one statement at a time, so that the load on the database
// does not grow with the number of tokens or of uses.
import type { Answer, Offer } from "../database/calls.js";
import type { Context } from "./context.js";

const GATHER_MS = 50;
const RETRY_MS = 250;
const MAX_OFFERS = 500;

/** What the sync needs of a budget. Each offer is followed by one `accept` or `fail`. */
interface LocalBudget {
  wantsTrade(): boolean;
  offer(): Offer;
  accept(answer: Answer): void;
  fail(error: unknown): void;
}

export class BudgetSync {
  readonly context: Context;
  readonly #onGone: (ids: readonly string[]) => void;
  readonly #waiting = new Set<LocalBudget>();
  #isTrading = false;
  #isUrgent = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(context: Context, onGone: (ids: readonly string[]) => void) {
    this.context = context;
    this.#onGone = onGone;
  }

  soon(budget: LocalBudget): void {
    this.#waiting.add(budget);
    if (!this.#isTrading) this.#timer ??= setTimeout(() => this.#start(), GATHER_MS);
  }

  now(budget: LocalBudget): void {
    this.#waiting.add(budget);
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
    const budgets: LocalBudget[] = [];
    for (const budget of this.#waiting) {
      if (budgets.length === MAX_OFFERS) break;
      this.#waiting.delete(budget);
      if (budget.wantsTrade()) budgets.push(budget);
    }
    this.#isUrgent = this.#waiting.size > 0;
    const offers = budgets.map((budget) => budget.offer());
    let hasFailed = false;
    try {
      const call = { process, patience: staleMs, offers };
      const answers = offers.length > 0 ? await calls.call("trade", call) : [];
      answers.forEach((answer, index) => budgets[index]?.accept(answer));
      // Before any waiter runs, or a pruned token would pass for a budget that is used up.
      const gone = offers.filter((_, index) => answers[index]?.isGone).map(({ token }) => token);
      if (gone.length > 0) this.#onGone(gone);
    } catch (error) {
      hasFailed = true;
      // Nobody should wait for a turn that would fail too.
      for (const budget of budgets) this.#waiting.add(budget);
      for (const budget of this.#waiting) budget.fail(error);
      this.#isUrgent = false;
      if (calls.connection.isClosed()) this.#waiting.clear();
    }
    this.#isTrading = false;
    if (this.#waiting.size === 0) return;
    if (this.#isUrgent) return this.#start();
    this.#timer = setTimeout(() => this.#start(), hasFailed ? RETRY_MS : GATHER_MS);
    if (hasFailed) this.#timer.unref();
  }
}
