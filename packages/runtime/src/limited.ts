import { restrict, type Cap, type Permission, type Refusal } from "@capward/core";
import type { Counter } from "@capward/core/unchecked";
import { checkCount, option } from "./arguments.js";

class LocalCounter implements Counter {
  #left: number;
  held = 0;

  constructor(uses: number) {
    this.#left = uses;
  }

  left(): number {
    return this.#left;
  }

  take(): boolean {
    if (this.#left === 0) return false;
    this.#left--;
    this.held++;
    return true;
  }

  settle(keep: boolean): void {
    this.held--;
    if (!keep) this.#left++;
  }

  giveBack(): void {
    this.#left++;
  }
}

/**
 * A capability with a budget of uses, which all its descendants share. A refused use costs nothing,
 * and running out closes nothing.
 *
 * @example
 * const { cap, remaining } = limited(api, { uses: 100 });
 */
export function limited<P extends Permission>(
  cap: Cap<P>,
  options: { readonly uses: number },
): { readonly cap: Cap<P>; readonly remaining: () => number } {
  const uses = checkCount("uses", option(options, "uses"), 0);
  const refusal: Refusal = {
    code: "ERR_CAP_EXHAUSTED",
    reason: `its budget of ${uses} is used up`,
  };
  const budget = { kind: "budget" as const, counter: new LocalCounter(uses) as Counter, uses };
  const { cap: wrapped } = restrict(cap, {
    name: "limited",
    keepOpen: true,
    check: () => (budget.counter.left() > 0 ? undefined : refusal),
    reserve: () => (budget.counter.take() ? undefined : refusal),
    settle: (keep) => budget.counter.settle(keep),
    portable: budget,
  });
  return { cap: wrapped, remaining: () => budget.counter.left() };
}
