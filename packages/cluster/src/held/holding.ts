import type { Refusal } from "@capward/core";
import type { Found } from "../database/calls.js";
import type { Clock } from "./clock.js";
import type { LocalBudget } from "./local-budget.js";
import { EXPIRED, outage } from "./refusals.js";

/** The time until which what the database last said may be trusted. */
export interface Lease {
  until: number;
  /** Why the last try to renew it failed. */
  failure: unknown;
}

/** One token in this process, however often it was redeemed. */
export class Holding {
  readonly id: string;
  readonly chain: readonly string[];
  readonly budget: LocalBudget | undefined;
  /** Each ends one redemption. */
  readonly ends: Set<(refusal: Refusal) => void> = new Set();
  /** Its own at first, and the one that all share once a poll has covered it. */
  lease: Lease;
  readonly #expiresAt: number;
  readonly #clock: Clock;

  constructor(found: Found, lease: Lease, clock: Clock, budget: LocalBudget | undefined) {
    this.id = found.id;
    this.chain = found.chain;
    this.budget = budget;
    this.lease = lease;
    this.#expiresAt = found.expiresAt ?? Infinity;
    this.#clock = clock;
  }

  /** The time until it expires. */
  remaining(now: number = this.#clock.now()): number {
    return this.#expiresAt - now - this.#clock.offset;
  }

  /** Reads the clock on each use: a timer would come too late after a blocked event loop. */
  refusal(): Refusal | undefined {
    const now = this.#clock.now();
    if (this.remaining(now) <= 0) return EXPIRED;
    return now < this.lease.until ? undefined : outage(this.lease.failure);
  }
}
