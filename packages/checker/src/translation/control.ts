import { grouped } from "../symbolic/integers.js";
import { merge } from "../symbolic/merge.js";
import { sharing } from "../symbolic/sharing.js";
import { FALSE, TRUE, and, not, some, type Term } from "../symbolic/term.js";
import {
  Untranslatable,
  asBool,
  bool,
  type Action,
  type Branch,
  type Fault,
  type Faults,
  type Value,
} from "../symbolic/value.js";

const MAX_BRANCHES = 2000;

/** An expression that Quint may not evaluate. */
export type Lazy = (faults: Faults) => Value;

export const action = (branches: readonly Branch[]): Action => ({ kind: "action", branches });

/** A condition counts as an action that assigns nothing. */
export function branchesOf(value: Value): readonly Branch[] {
  if (value.kind === "action") return value.branches;
  return [{ when: asBool(value), next: new Map(), picks: [], route: [] }];
}

/** One fault for each place, in the order of their first occurrences. */
export function condensed(faults: readonly Fault[]): readonly Fault[] {
  if (faults.length < 2 || !sharing()) return faults;
  const cases = faults.map((fault) => [fault.when, fault] as const);
  return grouped(cases, ({ reference, what }) => `${reference}${what}`).map(([when, fault]) => ({
    ...fault,
    when,
  }));
}

/** Evaluates an expression that is reached only where the condition holds. */
export function under(condition: Term, faults: Faults, lazy: Lazy): Value {
  if (faults === undefined || condition === FALSE) return lazy(undefined);
  const inner: Fault[] = [];
  const value = lazy(inner);
  for (const fault of condensed(inner)) {
    const when = and(condition, fault.when);
    if (when !== FALSE) faults.push({ ...fault, when });
  }
  return value;
}

function join(a: Branch, b: Branch): Branch {
  const next = new Map([...a.next, ...b.next]);
  if (next.size < a.next.size + b.next.size)
    throw new Untranslatable("a second assignment to a variable");
  return {
    when: and(a.when, b.when),
    next,
    picks: [...a.picks, ...b.picks],
    route: [...a.route, ...b.route],
  };
}

/** `all` and `and`. */
export function conjunction(parts: readonly Lazy[], faults: Faults): Value {
  let result: Value = bool(TRUE);
  for (const part of parts) {
    const before = branchesOf(result);
    const reached = some(before.map(({ when }) => when));
    if (reached === FALSE && sharing()) return bool(FALSE);
    const value = under(reached, faults, part);
    if (result.kind === "action" || value.kind === "action") {
      const after = branchesOf(value);
      if (before.length * after.length > MAX_BRANCHES)
        throw new Untranslatable(`an action with more than ${MAX_BRANCHES} branches`);
      result = action(before.flatMap((a) => after.map((b) => join(a, b))));
    } else result = bool(and(reached, asBool(value)));
  }
  return result;
}

/** `or`, which takes no actions: Quint would run only the first that is enabled. */
export function disjunction(parts: readonly Lazy[], faults: Faults): Value {
  return bool(
    parts.reduce(
      (before, part) =>
        before === TRUE && sharing()
          ? TRUE
          : some([before, asBool(under(not(before), faults, part))]),
      FALSE,
    ),
  );
}

/** `any`. */
export function alternatives(
  options: readonly (readonly [Branch["route"][number], Value])[],
): Value {
  if (options.every(([, value]) => value.kind !== "action"))
    return bool(some(options.map(([, value]) => asBool(value))));
  return action(
    options.flatMap(([turn, value]) =>
      branchesOf(value).map((branch) => ({ ...branch, route: [turn, ...branch.route] })),
    ),
  );
}

/** `if` and `match`. Exactly one condition holds. */
export function cases(arms: readonly (readonly [when: Term, body: Lazy])[], faults: Faults): Value {
  const values = arms
    .filter(([when]) => when !== FALSE)
    .map(([when, body]) => [when, under(when, faults, body)] as const);
  if (values.every(([, value]) => value.kind !== "action")) return merge(values);
  return action(
    values.flatMap(([when, value]) =>
      branchesOf(value).map((branch) => ({ ...branch, when: and(when, branch.when) })),
    ),
  );
}
