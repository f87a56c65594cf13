// Offers that met a locked row. Each rests while other budgets trade, and is then sent again as it
// was, so that to its budget it is only a slow request.
import { CapError } from "@capward/core";
import type { Offer } from "../database/calls.js";
import type { Context } from "./context.js";

const REST_MS = 100;
/** As for any other call. */
const LEAST_TIMEOUT_MS = 5000;

export class BusyOffers<Budget extends { fail(error: unknown): void }> {
  readonly #context: Context;
  readonly #retry: (budget: Budget) => void;
  readonly #unanswered = new Map<Budget, { readonly offer: Offer; readonly since: number }>();
  readonly #resting = new Map<Budget, NodeJS.Timeout>();
  /** Nobody waits for these any more, so they keep no process alive. */
  readonly #overdue = new WeakSet<Budget>();

  constructor(context: Context, retry: (budget: Budget) => void) {
    this.#context = context;
    this.#retry = retry;
  }

  isResting(budget: Budget): boolean {
    return this.#resting.has(budget);
  }

  offerOf(budget: Budget): Offer | undefined {
    return this.#unanswered.get(budget)?.offer;
  }

  rest(budget: Budget, offer: Offer): void {
    const { clock, staleMs } = this.#context;
    const since = this.#unanswered.get(budget)?.since ?? clock.now();
    this.#unanswered.set(budget, { offer, since });
    if (clock.now() - since >= Math.max(staleMs, LEAST_TIMEOUT_MS)) {
      this.#unanswered.delete(budget);
      this.#overdue.add(budget);
      const message = `Another transaction keeps the budget of token ${offer.token} locked.`;
      budget.fail(new CapError("ERR_CAP_UNAVAILABLE", message));
    }
    const timer = setTimeout(() => {
      this.#resting.delete(budget);
      this.#retry(budget);
    }, REST_MS);
    this.#resting.set(budget, this.#overdue.has(budget) ? timer.unref() : timer);
  }

  /** Someone waits for it again. */
  renew(budget: Budget): void {
    if (this.#overdue.delete(budget)) this.#resting.get(budget)?.ref();
  }

  /** Whether it had an offer here. */
  forget(budget: Budget): boolean {
    return this.#unanswered.delete(budget);
  }
}
