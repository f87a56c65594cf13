// The uses of one token that this process has taken in advance. A use is at hand only from the reply
// that brought it until the request that gives it back, so none can be in two places.
import { randomUUID } from "node:crypto";
import type { Refusal } from "@capward/core";
import type { Answer, Offer } from "../database/calls.js";
import { BatchSize } from "./batch-size.js";
import { NONE_AT_HAND, outage, SPENT } from "./refusals.js";
import { SetAside } from "./set-aside.js";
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
  readonly #promised = new SetAside();
  /** Whether a recall had to leave some here, because they were promised. */
  #hasWithheld = false;
  #need: "nothing" | "more" | "any" = "nothing";
  #isRecalled = false;
  #isClosing = false;
  #sent: Offer | undefined;
  #whyEmpty = NONE_AT_HAND;
  #retryAt = 0;
  readonly #waiters: { readonly owner: object; readonly wake: Waiter }[] = [];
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

  settle(owner: object, keep: boolean): void {
    if (keep) this.#spent(owner);
    else this.#stock++;
  }

  #spent(owner: object): void {
    this.#promised.spend(owner, this.#stock);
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
  wait(owner: object): Promise<Refusal | undefined> | undefined {
    this.#forgetPromises();
    if (this.#waiters.length === 0 && this.#promise(owner)) return undefined;
    this.#need = "any";
    this.#sync.now(this);
    return new Promise((wake) => this.#waiters.push({ owner, wake }));
  }

  /** Frees a use that was set aside for `owner`, for whoever waits here or in another process. */
  free(owner: object): void {
    if (this.#promised.free(owner)) this.#passOn();
  }

  /** Sets nothing more aside for `owner`. */
  leave(owner: object): void {
    for (const waiter of this.#waiters.splice(0))
      if (waiter.owner === owner) waiter.wake();
      else this.#waiters.push(waiter);
    if (this.#promised.leave(owner)) this.#passOn();
  }

  recall(): void {
    this.#isRecalled = true;
    this.#sync.now(this);
  }

  /** Gives the stock back. If the database is away, that is tried again later. */
  close(): Promise<unknown> {
    this.#isClosing = true;
    this.#wakeAll();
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
    const back = yields ? Math.max(0, this.#stock - (closes ? 0 : this.#promised.total)) : 0;
    this.#stock -= back;
    this.#kept -= back;
    this.#hasWithheld = yields && this.#stock > 0;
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
    this.#passOn();
    // What is still at hand was promised to others, who may never use it.
    if (isDry) this.#wakeAll(this.#stock > 0 ? undefined : SPENT);
    for (const waiter of this.#afterThis.splice(0)) waiter();
    this.#need = isAwaited || this.#waiters.length > 0 ? "any" : "nothing";
    if (isAwaited) this.#sync.soon(this);
    else if (this.#need === "any") this.#sync.now(this);
  }

  fail(error: unknown): void {
    this.#whyEmpty = outage(error);
    this.#wakeAll(this.#whyEmpty);
    for (const waiters of [this.#afterThis, this.#afterNext])
      for (const waiter of waiters.splice(0)) waiter(this.#whyEmpty);
  }

  #nextTrade(): Promise<Refusal | undefined> {
    this.#sync.now(this);
    return new Promise((resolve) => this.#afterNext.push(resolve));
  }

  #wakeAll(refusal?: Refusal): void {
    for (const { wake } of this.#waiters.splice(0)) wake(refusal);
  }

  #passOn(): void {
    while (this.#waiters[0] && this.#promise(this.#waiters[0].owner)) this.#waiters.shift()?.wake();
    if (this.#hasWithheld && this.#stock > this.#promised.total) this.recall();
  }

  #promise(owner: object): boolean {
    if (this.#stock <= this.#promised.total) return false;
    this.#promised.add(owner, this.#now());
    return true;
  }

  #forgetPromises(): void {
    if (this.#promised.total > 0)
      this.#promised.forgetIfBefore(this.#now() - this.#sync.context.staleMs);
  }

  #now(): number {
    return this.#sync.context.clock.now();
  }
}
