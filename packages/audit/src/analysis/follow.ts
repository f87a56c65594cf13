// From a walked file to its summary: precisely while the budget lasts, and else by names alone.
import { summariseCoarsely } from "./coarse/summarise.js";
import { Budget, Exhausted } from "./flow/budget.js";
import { resultOf } from "./flow/calls.js";
import { connect } from "./flow/connect.js";
import { Evaluator } from "./flow/evaluator.js";
import { summarise } from "./summarise.js";
import type { Summary } from "./summary.js";
import type { Walker } from "./walk/walker.js";

export function follow(w: Walker, budget: Budget = new Budget()): Summary {
  budget.fit(w.sites.length + w.calls.length + w.stores.length + w.assignments.length);
  const remarks = w.remarks.length;
  try {
    const evaluator = new Evaluator(w, resultOf, budget);
    connect(evaluator);
    return summarise(evaluator);
  } catch (error) {
    // A RangeError is the stack's end.
    // oxlint-disable-next-line unicorn/no-instanceof-builtins -- our own stack has overflowed
    if (!(error instanceof Exhausted || error instanceof RangeError)) throw error;
    w.remarks.length = remarks;
    return summariseCoarsely(new Evaluator(w, resultOf, new Budget()));
  }
}
