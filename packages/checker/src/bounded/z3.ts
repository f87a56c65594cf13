import { types } from "node:util";
import { Solver } from "../proof/solver.js";
import { withZ3 } from "../proof/z3.js";
import { checkAssumptions } from "../quint/assumptions.js";
import { expression } from "../quint/names.js";
import { place, type Spec } from "../quint/spec.js";
import { Sharing, TooMuchWork } from "../symbolic/sharing.js";
import { FALSE, not, some } from "../symbolic/term.js";
import { Untranslatable, type Fault } from "../symbolic/value.js";
import type { State } from "../translation/system.js";
import type { BoundedQuery, BoundedResult } from "./query.js";
import { findDeadlock } from "./z3-deadlock.js";
import { Pruning } from "./z3-pruning.js";
import { Runs, Undecided } from "./z3-solver.js";
import { Steps } from "./z3-steps.js";

/** Both count work and not time, so that a busy machine gives the same verdict. */
export interface Limits {
  /** For all the formulas together. */
  readonly translation: number;
  /** For one question, in Z3's own units. */
  readonly question: number;
  /** Until the formulas have taken this much, to prune a state costs more than it saves. */
  readonly unpruned: number;
}

const LIMITS: Limits = { translation: 8_000_000, question: 50_000_000, unpruned: 50_000 };

/** Checks every run of up to `query.length` steps, by asking Z3 about one more step at a time. */
export function checkWithZ3(
  spec: Spec,
  query: BoundedQuery,
  overrides: Partial<Limits> = {},
): Promise<BoundedResult> {
  const limits = { ...LIMITS, ...overrides };
  return withZ3(async (z3) => {
    const solver = new Solver(z3);
    const runs = new Runs(solver, limits.question);
    const states: State[] = [];
    try {
      return await search(spec, query, runs, limits, states);
    } catch (error) {
      if (error instanceof Untranslatable) {
        const cause = `${place(spec, error.reference)}: ${error.message} cannot be translated`;
        return { verdict: "unknown", reason: "unsupported", cause };
      }
      // A RangeError is a term too deep for the stack, or a number too large for memory.
      if (!(
        error instanceof TooMuchWork ||
        error instanceof Undecided ||
        (types.isNativeError(error) && error.name === "RangeError")
      ))
        throw error;
      const where = place(spec, error instanceof TooMuchWork ? error.reference : undefined);
      const cause = `${where}: ${error.message}, after ${Math.max(0, states.length - 1)} steps`;
      return { verdict: "unknown", reason: "limit", cause };
    } finally {
      runs.close();
      solver.close();
    }
  });
}

async function search(
  spec: Spec,
  query: BoundedQuery,
  runs: Runs,
  limits: Limits,
  states: State[],
): Promise<BoundedResult> {
  checkAssumptions(spec, query.main);
  const action = expression(spec, query.main, query.step, "step");
  const invariants = query.invariants.map((text) =>
    expression(spec, query.main, text, "invariant"),
  );
  const terms = new Sharing(limits.translation);
  const steps = new Steps(spec, query.main);
  const pruning = new Pruning(runs, terms);

  async function failure(
    faults: readonly Fault[],
    role: string,
  ): Promise<BoundedResult | undefined> {
    const subject = `whether ${role} can fail`;
    if (!(await runs.find(some(faults.map(({ when }) => when)), subject))) return undefined;
    for (const { when, what, reference, isAmbiguous } of faults) {
      if (!(await runs.find(when, subject))) continue;
      const where = place(spec, reference);
      return isAmbiguous
        ? {
            verdict: "unknown",
            reason: "unsupported",
            cause: `${where}: ${what} cannot be translated`,
          }
        : {
            verdict: "unknown",
            reason: "error",
            cause: `runtime error in ${role}: ${where}: ${what}`,
          };
    }
    throw new Error(`Z3 contradicted itself on ${subject}`);
  }

  let step = terms.during(() => steps.start(query.init));
  const failed = await failure(step.faults, "init");
  if (failed) return failed;
  if (!(await runs.find(step.taken, "whether there is an initial state"))) {
    return { verdict: "unknown", reason: "error", cause: `${query.main} has no initial state` };
  }
  for (;;) {
    runs.assume(step.taken);
    if (step.taken === FALSE) return { verdict: "holds" };
    const isWorthPruning =
      terms.spent > limits.unpruned && runs.isBoolean && !steps.isOpen(step.next);
    const state = isWorthPruning ? await pruning.apply(step.next) : step.next;
    states.push(state);
    const advance = (): typeof step => terms.during(() => steps.step(action, state));
    // The step may name variables that a predicate does not, and a trace needs them all.
    const early = steps.isOpen(state) ? advance() : undefined;

    const checks = terms.during(() => steps.conditions(invariants, state));
    const doubts = checks.flatMap(({ value, faults }) => [
      not(value),
      ...faults.map(({ when }) => when),
    ]);
    if (await runs.find(some(doubts), "whether the invariants hold")) {
      for (const [index, { value, faults }] of checks.entries()) {
        const invariant = query.invariants[index] ?? "";
        const error = await failure(faults, `invariant ${invariant}`);
        if (error) return error;
        const run = await runs.find(not(value), `whether ${invariant} holds`);
        if (run)
          return {
            verdict: "violated",
            invariant,
            trace: terms.during(() => steps.trace(states, run)),
          };
      }
      throw new Error("Z3 contradicted itself on whether the invariants hold");
    }
    if (states.length > query.length) return { verdict: "holds" };

    step = early ?? advance();
    const error = await failure(step.faults, "step");
    if (error) return error;
    const run = query.deadlocks && (await findDeadlock(runs, terms, step.enabled, step.isPick));
    if (run) return { verdict: "deadlock", trace: terms.during(() => steps.trace(states, run)) };
  }
}
