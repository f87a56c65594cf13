// A call that runs short of descriptors or processes after its charge has done nothing, and should
// cost nothing. The way back is made with the use and goes to its starter alone. No function takes
// a use and refunds it, so whoever imports this can undo only charges that bought nothing: no
// wrapper accepts a use that it did not start.
import { isCap, membersOf, type Cap } from "../capability/cap.js";
import { each, some } from "../list.js";
import { isBudget } from "../restriction/control.js";
import { releaseBudgets, Use } from "./use.js";

export interface Refundable {
  readonly use: Use;
  /** Returns the use to each `limited` that paid. There is none for a capability with no budget. */
  readonly giveBack: (() => void) | undefined;
}

function refund(use: Use): void {
  each(releaseBudgets(use), ({ portable }) => {
    try {
      if (portable?.kind === "budget") portable.counter.giveBack();
    } catch {
      // A restriction that only poses as a budget must not hide the call's own failure.
    }
  });
}

export function startRefundable(cap: Cap): Refundable {
  const use = new Use(cap);
  const hasBudget = isCap(cap) && some(membersOf(cap), ({ active }) => some(active, isBudget));
  return { use, giveBack: hasBudget ? () => refund(use) : undefined };
}
