import { randomUUID } from "node:crypto";
import { CapError, type Refusal } from "@capward/core";
import type { Calls, Found, News } from "../database/calls.js";
import { within } from "../database/timeout.js";
import { Pending } from "../pending.js";
import { forged, hashOf } from "../token.js";
import { Clock } from "./clock.js";
import { Holding } from "./holding.js";
import { LocalBudget } from "./local-budget.js";
import { LocalRevocations } from "./local-revocations.js";
import { errorOf, EXPIRED, RELEASED, REVOKED } from "./refusals.js";
import { BudgetSync } from "./budget-sync.js";
import { Watcher } from "./watcher.js";

/** A live token, and when the database was asked. */
export type Sighting = Found & { readonly sentAt: number };

/** The tokens that are redeemed in this process. */
export class Holdings {
  readonly clock: Clock = new Clock();
  readonly staleMs: number;
  readonly revocations: LocalRevocations;
  readonly #calls: Calls;
  readonly #held = new Map<string, Holding>();
  readonly #returning = new Pending();
  readonly #sync: BudgetSync;
  readonly #watcher: Watcher;
  #isClosed = false;

  constructor(calls: Calls, staleMs: number, listens: boolean, database: object) {
    const shared = { calls, clock: this.clock, staleMs, process: randomUUID() };
    this.staleMs = staleMs;
    this.revocations = LocalRevocations.of(database, calls.schema);
    this.#calls = calls;
    this.#sync = new BudgetSync(shared, (ids) => this.sweep(ids));
    this.#watcher = new Watcher(shared, listens, this.#held, (news) => this.#hear(news));
  }

  /** Throws unless the token is live. */
  async lookUp(name: string, token: unknown): Promise<Sighting> {
    const hash = hashOf(name, token);
    const sentAt = this.clock.now();
    const { now, token: found } = await this.#calls.call("look_up", { hash });
    this.clock.learn(now, sentAt);
    if (!found) throw forged(name);
    if (found.state === "live") return { ...found, sentAt };
    throw new CapError(
      found.state === "revoked" ? "ERR_CAP_REVOKED" : "ERR_CAP_EXPIRED",
      `${name} ${found.state === "revoked" ? "was revoked" : "has expired"}. Ask its owner for a new one.`,
    );
  }

  hold(found: Sighting): Holding {
    if (this.#isClosed) throw errorOf("Redeeming", { ...RELEASED, reason: "the store is closed" });
    const lease = { until: found.sentAt + this.staleMs, failure: undefined };
    let holding = this.#held.get(found.id);
    if (holding && !this.isAging(holding)) return holding;
    if (holding) holding.lease = lease;
    else {
      const budget = found.hasBudget ? new LocalBudget(found.id, this.#sync) : undefined;
      this.#held.set(found.id, (holding = new Holding(found, lease, this.clock, budget)));
    }
    this.revocations.listeners.add(this.#onRevoked);
    this.#watcher.add(holding);
    return holding;
  }

  /** Whether a poll is overdue. */
  isAging({ lease }: Holding): boolean {
    return lease.until - this.clock.now() < this.staleMs / 2;
  }

  refresh(): Promise<void> {
    return this.#watcher.refresh();
  }

  /** Ends its redemptions, and gives its uses back. It never rejects. */
  async drop(holding: Holding, refusal: Refusal): Promise<void> {
    if (this.#held.get(holding.id) === holding) this.#held.delete(holding.id);
    if (this.#held.size === 0) this.revocations.listeners.delete(this.#onRevoked);
    this.#watcher.remove(holding);
    for (const end of holding.ends) end(refusal);
    holding.ends.clear();
    if (holding.budget) await this.#returning.add(holding.budget.close());
  }

  /** Drops those with one of these in their chain, and those that have expired. */
  sweep(revokedIds: readonly string[]): void {
    const [revoked, now] = [new Set(revokedIds), this.clock.now()];
    for (const holding of this.#held.values()) {
      // First, since one that the database no longer has may have been pruned for that reason.
      if (holding.remaining(now) <= 0) void this.drop(holding, EXPIRED);
      else if (revoked.size > 0 && holding.chain.some((id) => revoked.has(id)))
        void this.drop(holding, REVOKED);
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const holding of this.#held.values()) void this.drop(holding, RELEASED);
    this.#watcher.stop();
    await this.#returning.settled();
    // The application may hold the database in a transaction of its own.
    await within(this.staleMs, this.#calls.connection.idle()).catch(() => undefined);
  }

  readonly #onRevoked = (id: string): void => this.sweep([id]);

  #hear({ revoked, recalled }: News): void {
    this.sweep(revoked);
    const holders = new Set(recalled);
    for (const { budget } of holders.size > 0 ? this.#held.values() : [])
      if (budget && holders.has(budget.holder)) budget.recall();
  }
}
