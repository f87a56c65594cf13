/// <reference lib="esnext.disposable" preserve="true" />
import { restrict, type Cap, type Permission, type Refusal } from "@capward/core";
import { ON_REFUSAL } from "@capward/core/internal";
import type { Holding } from "./holding.js";
import type { Holdings } from "./holdings.js";
import type { LocalBudget } from "./local-budget.js";
import { errorOf, RELEASED } from "./refusals.js";

/** A redeemed token. Hand on `cap`, and keep the rest. */
export interface Redemption<P extends Permission> {
  readonly cap: Cap<P>;
  /** The token's id, which is no secret. */
  readonly id: string;
  /** Waits until one use is set aside for the caller. It rejects with the refusal if none can be. */
  readonly ready: () => Promise<void>;
  /** Ends `cap`, closes what is open through it, and gives back the uses that are left. */
  readonly release: () => Promise<void>;
  readonly [Symbol.asyncDispose]: () => Promise<void>;
}

/** Calls `recheck` when the token may have expired, and often enough to see a clock jump. */
function watchExpiry(holding: Holding, mostMs: number, recheck: () => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  const wake = (): void => {
    const ms = holding.remaining();
    if (ms <= 0) recheck();
    else if (ms < Infinity) timer = setTimeout(wake, Math.min(Math.ceil(ms), mostMs)).unref();
  };
  wake();
  return () => clearTimeout(timer);
}

function budgeted<P extends Permission>(cap: Cap<P>, budget: LocalBudget, owner: object): Cap<P> {
  const restriction = {
    name: "shared budget",
    keepOpen: true,
    check: () => budget.refusal(),
    reserve: () => budget.take(),
    settle: (keep: boolean) => budget.settle(owner, keep),
    [ON_REFUSAL]: () => budget.free(owner),
  };
  return restrict(cap, restriction).cap;
}

export async function redemptionOf<P extends Permission>(
  narrowed: Cap<P>,
  holdings: Holdings,
  holding: Holding,
): Promise<Redemption<P>> {
  const { id, budget } = holding;
  const owner = {};
  let ending: Refusal | undefined;
  let endCap: ((refusal: Refusal) => void) | undefined;
  const end = (refusal: Refusal): void => endCap?.((ending ??= refusal));
  holding.ends.add(end);

  let released: Promise<void> | undefined;
  const release = (): Promise<void> => {
    const isLast = holding.ends.delete(end) && holding.ends.size === 0;
    end(RELEASED);
    budget?.leave(owner);
    return (released ??= isLast ? holdings.drop(holding, RELEASED) : Promise.resolve());
  };
  const refuse = (refusal: Refusal | undefined): void => {
    if (refusal) throw errorOf("A use", refusal);
  };
  const ready = async (): Promise<void> => {
    // A loop of settled promises would otherwise keep the polls from running.
    if (!ending && holdings.isAging(holding)) await holdings.refresh();
    refuse(ending ?? holding.refusal());
    const waiting = budget?.wait(owner);
    if (!waiting) return;
    const refusal = await waiting;
    const lapse = ending ?? holding.refusal();
    if (lapse && !refusal) budget?.free(owner);
    refuse(lapse ?? refusal);
  };

  try {
    const live = restrict(narrowed, {
      name: "token",
      check: () => holding.refusal(),
      watch: (recheck) => watchExpiry(holding, holdings.staleMs, recheck),
    });
    endCap = live.end;
    const cap = budget ? budgeted(live.cap, budget, owner) : live.cap;
    const refusal = await budget?.fill();
    refuse(ending ?? refusal);
    return Object.freeze({ cap, id, ready, release, [Symbol.asyncDispose]: release });
  } catch (error) {
    void release();
    throw error;
  }
}
