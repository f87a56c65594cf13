import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { at } from "../at.js";
import { TRUE, every, not, some, type Term } from "../symbolic/term.js";
import type { Branch, Fault } from "../symbolic/value.js";
import type { Conjunct, System } from "../translation/system.js";

/** One thing to show: that a branch keeps the invariant, or that an action cannot fail. */
export interface Obligation {
  readonly system: System;
  readonly role: "init" | "step";
  /** Undefined where the action's faults are at issue. */
  readonly branch: Branch | undefined;
  readonly before: readonly Conjunct[];
  /** The invariant in the next state. Translated when first asked for. */
  after(): readonly Conjunct[];
  readonly faults: readonly Fault[];
}

/** In the same order for every universe, as long as the same branches are there. */
export function obligations(system: System, invariant: QuintEx, title: string): Obligation[] {
  return (["init", "step"] as const).flatMap((role) => {
    const before = role === "init" ? [] : system.conjuncts(invariant, title, system.state);
    const { branches, faults } = system[role];
    const shared = { system, role, before };
    return [
      { ...shared, branch: undefined, faults, after: () => [] },
      ...branches.map((branch) => {
        let known: Conjunct[] | undefined;
        const after = (): Conjunct[] => (known ??= system.conjuncts(invariant, title, branch.next));
        return { ...shared, branch, faults: [], after };
      }),
    ];
  });
}

/** The assumptions, the branch's guard, and these conjuncts of the invariant before a step. */
export function premises(
  { system, branch, before }: Obligation,
  kept: readonly number[] = [...before.keys()],
): Term[] {
  return [
    system.assumptions,
    branch?.when ?? TRUE,
    ...kept.map((index) => at(before, index).holds),
  ];
}

/** That the obligation is not met: at one conjunct, or else anywhere. */
export function failing(obligation: Obligation, goal?: number): Term {
  if (!obligation.branch) return some(obligation.faults.map(({ when }) => when));
  const after = obligation.after();
  return not(every((goal === undefined ? after : [at(after, goal)]).map(({ holds }) => holds)));
}

/** The same text for the same way through the `any`s, in every universe. */
export function routeOf({ role, branch }: Obligation): string {
  return branch
    ? [role, ...branch.route.map(({ reference }) => reference)].join()
    : `${role} fails`;
}
