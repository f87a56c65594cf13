// Trades for all of a store's budgets in one statement at a time, so that the load on the database
// does not grow with the number of tokens or of uses.
import type { Answer, Offer } from "../database/calls.js";
import { BusyOffers } from "./busy-offers.js";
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
  readonly #busy: BusyOffers<LocalBudget>;
  #isTrading = false;
  #isUrgent = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(context: Context, onGone: (ids: readonly string[]) => void) {
    this.context = context;
    this.#onGone = onGone;
    this.#busy = new BusyOffers(context, (budget) => this.#hurry(budget));
  }

  soon(budget: LocalBudget): void {
    this.#waiting.add(budget);
    if (!this.#isTrading) this.#timer ??= setTimeout(() => this.#start(), GATHER_MS);
  }

  now(budget: LocalBudget): void {
    this.#busy.renew(budget);
    this.#hurry(budget);
  }

  #hurry(budget: LocalBudget): void {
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

  #gather(): Map<LocalBudget, Offer> {
    const offers = new Map<LocalBudget, Offer>();
    for (const budget of this.#waiting) {
      if (offers.size === MAX_OFFERS) break;
      this.#waiting.delete(budget);
      if (this.#busy.isResting(budget)) continue;
      const offer = this.#busy.offerOf(budget) ?? (budget.wantsTrade() && budget.offer());
      if (offer) offers.set(budget, offer);
    }
    return offers;
  }

  #settle(sent: ReadonlyMap<LocalBudget, Offer>, answers: readonly Answer[]): void {
    const gone: string[] = [];
    [...sent].forEach(([budget, offer], index) => {
      const answer = answers[index];
      if (!answer || answer.isBusy) return this.#busy.rest(budget, offer);
      // It may have asked for another trade while it rested.
      if (this.#busy.forget(budget) && !offer.closes) this.#waiting.add(budget);
      budget.accept(answer);
      if (answer.isGone) gone.push(offer.token);
    });
    // Before any waiter runs, or a pruned token would pass for a budget that is used up.
    if (gone.length > 0) this.#onGone(gone);
  }

  async #trade(): Promise<void> {
    const { calls, process, staleMs } = this.context;
    const sent = this.#gather();
    this.#isUrgent = this.#waiting.size > 0;
    let hasFailed = false;
    try {
      const call = { process, patience: staleMs, skips: true as const, offers: [...sent.values()] };
      this.#settle(sent, sent.size > 0 ? await calls.call("trade", call) : []);
    } catch (error) {
      hasFailed = true;
      // Nobody should wait for a turn that would fail too.
      for (const budget of sent.keys()) this.#waiting.add(budget);
      for (const budget of this.#waiting) {
        this.#busy.forget(budget);
        budget.fail(error);
      }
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
