import { at } from "../at.js";
import { place } from "../quint/spec.js";
import { alternations, isAlike } from "../symbolic/quantifier.js";
import type { Examples } from "./examples.js";
import { failing, premises, type Obligation } from "./obligations.js";
import { actionOf, type Proof } from "./result.js";
import type { Effort, Solver } from "./solver.js";

/** Undefined if every obligation is met. Only an "impossible" with no universe meets one. */
export async function induction(
  all: readonly Obligation[],
  solver: Solver,
  examples: Examples,
): Promise<Proof | undefined> {
  // A small counterexample takes less time to find than a proof takes to fail.
  for (const obligation of all) {
    const refuted = await examples.refute(obligation, 0, 1);
    if (refuted) return refuted;
  }
  for (const obligation of all) {
    const changed = obligation.after().flatMap(({ holds }, index) => {
      const old = obligation.before[index];
      return old && isAlike(old.holds, holds) ? [] : [index];
    });
    for (const goal of obligation.branch ? changed : [undefined]) {
      const failure = await discharge(obligation, goal, solver, examples);
      if (failure) return failure;
    }
  }
  return undefined;
}

/**
 * Shows one conjunct in the next state, or else that the action cannot fail. It assumes as few
 * conjuncts as it can, since a "for all, there is" that is not needed can keep Z3 busy for ever.
 */
async function discharge(
  obligation: Obligation,
  goal: number | undefined,
  solver: Solver,
  examples: Examples,
): Promise<Proof | undefined> {
  const { before, system } = obligation;
  const { limit } = examples;
  const brief = Math.ceil(limit / 25);
  const short = Math.ceil(limit / 10);
  const follows = async (kept: readonly number[], effort: Effort): Promise<boolean> =>
    (await solver.check([...premises(obligation, kept), failing(obligation, goal)], effort)) ===
    "impossible";

  const everything = [...before.keys()];
  const depths = before.map(({ holds }) => alternations(holds));
  if (
    await follows(
      everything.filter((index) => index === goal),
      { limit: short, instances: 500 },
    )
  )
    return undefined;
  let kept = everything.filter((index) => index === goal || depths[index] === 0);
  if (await follows(kept, { limit: short, instances: 3000 })) return undefined;

  const simplestFirst = everything.toSorted((a, b) => at(depths, a) - at(depths, b));
  for (const universe of [0, 1]) {
    const needed = await examples.needed(obligation, goal, universe, kept, simplestFirst);
    if ("verdict" in needed) return needed;
    kept = needed;
    if (await follows(kept, { limit: brief, isShallow: true })) return undefined;
    // Sets this small can hide the need for one more.
    for (const extra of simplestFirst.toReversed().filter((index) => !kept.includes(index))) {
      if (await follows([...kept, extra], { limit: brief, isShallow: true })) return undefined;
    }
  }
  // Z3's luck with quantifiers varies, so several short tries do better than one long one.
  for (const seed of [0, 1]) {
    for (const assumed of [kept, everything])
      if (await follows(assumed, { limit: short, seed })) return undefined;
  }
  const refuted = await examples.refute(obligation, 1);
  if (refuted) return refuted;
  if (await follows(everything, { limit })) return undefined;

  const action = actionOf(obligation);
  const conjunct = goal === undefined ? undefined : at(obligation.after(), goal);
  const claim = conjunct
    ? `${conjunct.name} (${place(system.spec, conjunct.reference)}) holds after ${action}`
    : `${action} is free of runtime errors`;
  const cause = `within its limit, Z3 found neither a proof that ${claim}, nor a counterexample with small sets`;
  return {
    verdict: "unknown",
    reason: "undecided",
    cause,
    action,
    ...(conjunct && { conjunct: conjunct.name }),
  };
}
