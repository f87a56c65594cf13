// The uses of one token that this process has taken in advance. A use is at hand only from the reply
// that brought it until the request that gives it back, so none can be in two places.
import { randomUUID } from "node:crypto";
import type { Refusal } from "@capward/core";
import type { Answer, Offer } from "../database/calls.js";
import { BatchSize } from "./batch-size.js";
import { NONE_AT_HAND, outage, SPENT } from "./refusals.js";
import type { BudgetSync } from "./budget-sync.js";

/** How often refused uses ask again for a budget that was found to be used up. */
const DRY_RETRY_MS = 250;

type Waiter = (refusal?: Refusal) => void;

export class LocalBudget {
  readonly holder: string = randomUUID();
  readonly #token: string;
  readonly #sync: BudgetSync;
  readonly #batch = new BatchSize();
  #stock = 0;
  /** The stock, and all that was spent. */
  #kept = 0;
  #lowAt = 0;
  /** How much of the stock `wait` has promised, and when it last did. */
  #promised = 0;
  #promisedAt = 0;
  #need: "nothing" | "more" | "any" = "nothing";
  #isRecalled = false;
  #isClosing = false;
  #sent: Offer | undefined;
  #whyEmpty = NONE_AT_HAND;
  #retryAt = 0;
  readonly #waiters: Waiter[] = [];
  /** Those who wait for the end of the next trade, and of the one under way. */
  #afterNext: Waiter[] = [];
  #afterThis: Waiter[] = [];

  constructor(token: string, sync: BudgetSync) {
    this.#token = token;
    this.#sync = sync;
  }

  /** Why a use would be refused. That also asks for more, from other processes if need be. */
  refusal(): Refusal | undefined {
    if (this.#stock > 0) return undefined;
    if (this.#need !== "any" && !this.#isClosing && this.#now() >= this.#retryAt) {
      this.#need = "any";
      this.#sync.now(this);
    }
    return this.#whyEmpty;
  }

  take(): Refusal | undefined {
    if (this.#stock === 0) return this.refusal();
    this.#stock--;
    return undefined;
  }

  settle(keep: boolean): void {
    if (keep) this.#spent();
    else this.#stock++;
  }

  #spent(): void {
    if (this.#promised > 0) this.#promised--;
    if (this.#stock > this.#lowAt) return;
    this.#lowAt = 0;
    if (this.#need === "nothing") this.#need = "more";
    if (this.#stock > 0) this.#sync.soon(this);
    else this.#sync.now(this);
  }

  /** Takes a first batch, if there is nothing at hand. It takes none from other processes. */
  fill(): Promise<Refusal | undefined> | undefined {
    if (this.#stock > 0) return undefined;
    if (this.#need === "nothing") this.#need = "more";
    return this.#nextTrade();
  }

  /** Sets one use aside for the caller. Gives a promise only if that takes a wait. */
  wait(): Promise<Refusal | undefined> | undefined {
    this.#forgetPromises();
    if (this.#waiters.length === 0 && this.#promise()) return undefined;
    this.#need = "any";
    this.#sync.now(this);
    return new Promise((resolve) => this.#waiters.push(resolve));
  }

  recall(): void {
    this.#isRecalled = true;
    this.#sync.now(this);
  }

  /** Gives the stock back. If the database is away, that is tried again later. */
  close(): Promise<unknown> {
    this.#isClosing = true;
    for (const waiter of this.#waiters.splice(0)) waiter();
    return this.#nextTrade();
  }

  wantsTrade(): boolean {
    return (
      this.#need !== "nothing" || this.#isRecalled || this.#isClosing || this.#afterNext.length > 0
    );
  }

  offer(): Offer {
    this.#forgetPromises();
    const closes = this.#isClosing;
    const yields = closes || (this.#isRecalled && this.#waiters.length === 0);
    const back = yields ? Math.max(0, this.#stock - (closes ? 0 : this.#promised)) : 0;
    this.#stock -= back;
    this.#kept -= back;
    const batch = this.#batch.next(this.#kept - this.#stock, this.#now());
    [this.#afterThis, this.#afterNext] = [this.#afterNext, []];
    return (this.#sent = {
      holder: this.holder,
      token: this.#token,
      seq: (this.#sent?.seq ?? 0) + 1,
      keep: this.#kept,
      stock: this.#stock,
      want: yields ? 0 : Math.max(batch, this.#waiters.length),
      closes,
      recalls: !yields && this.#need === "any",
    });
  }

  /** The answer to the latest offer. */
  accept({ fresh, isAwaited }: Answer): void {
    const isDry = this.#sent?.recalls === true && fresh === 0 && !isAwaited;
    this.#stock += fresh;
    this.#kept += fresh;
    this.#lowAt = fresh > 0 ? Math.floor(this.#stock / 2) : 0;
    this.#isRecalled = false;
    this.#whyEmpty = isDry ? SPENT : NONE_AT_HAND;
    this.#retryAt = isDry ? this.#now() + DRY_RETRY_MS : 0;
    while (this.#waiters.length > 0 && this.#promise()) this.#waiters.shift()?.();
    // What is still at hand was promised to others, who may never use it.
    if (isDry)
      for (const waiter of this.#waiters.splice(0)) waiter(this.#stock > 0 ? undefined : SPENT);
    for (const waiter of this.#afterThis.splice(0)) waiter();
    this.#need = isAwaited || this.#waiters.length > 0 ? "any" : "nothing";
    if (isAwaited) this.#sync.soon(this);
    else if (this.#need === "any") this.#sync.now(this);
  }

  fail(error: unknown): void {
    this.#whyEmpty = outage(error);
    for (const waiters of [this.#waiters, this.#afterThis, this.#afterNext])
      for (const waiter of waiters.splice(0)) waiter(this.#whyEmpty);
  }

  #nextTrade(): Promise<Refusal | undefined> {
    this.#sync.now(this);
    return new Promise((resolve) => this.#afterNext.push(resolve));
  }

  #promise(): boolean {
    if (this.#stock <= this.#promised) return false;
    this.#promised++;
    this.#promisedAt = this.#now();
    return true;
  }

  /** A caller whose use was then refused for another reason never claims it. */
  #forgetPromises(): void {
    if (this.#promised > 0 && this.#now() - this.#promisedAt > this.#sync.context.staleMs)
      this.#promised = 0;
  }

  #now(): number {
    return this.#sync.context.clock.now();
  }
}
