import { at } from "../at.js";
import { equal } from "../symbolic/compare.js";
import { distinct } from "../symbolic/members.js";
import { either, mapOf, merge } from "../symbolic/merge.js";
import { selectors } from "../symbolic/picks.js";
import { variable } from "../symbolic/quantifier.js";
import { image } from "../symbolic/sets.js";
import { FALSE, and, not, some } from "../symbolic/term.js";
import { field, type Faults, type Member, type Value } from "../symbolic/value.js";
import type { Call } from "./call.js";
import { under } from "./control.js";

type Combine = (sum: Value, element: Value, faults: Faults) => Value;

export function foldOver(
  members: readonly Member[],
  start: Value,
  combine: Combine,
  faults: Faults,
): Value {
  return members.reduce((sum, { when, element }) => {
    if (when === FALSE) return sum;
    const next = under(when, faults, (inner) => combine(sum, element, inner));
    return either(when, next, sum);
  }, start);
}

/**
 * A set has no order, so `fold` has a meaning only if every order gives one result. That is so if,
 * after any subset, any two further elements may be swapped: by induction on the subset's size,
 * its own order does not matter. New unknowns choose the subset and the two.
 */
export function fold(call: Call): Value {
  const members = distinct(call.set(0), "a fold over").filter(({ when }) => when !== FALSE);
  const combine: Combine = (sum, element, faults) => call.apply(2, [sum, element], faults);
  if (call.faults && members.length > 1) {
    const [isFirst, isSecond] = [selectors(members.length), selectors(members.length)];
    const taken = (tests: typeof isFirst): Member => ({
      when: some(members.map(({ when }, index) => and(when, at(tests, index)))),
      element: merge(members.map(({ element }, index) => [at(tests, index), element])),
    });
    const [x, y] = [taken(isFirst), taken(isSecond)];
    const subset = members.map(({ when, element }, index) => ({
      when: and(when, variable("bool"), not(at(isFirst, index)), not(at(isSecond, index))),
      element,
    }));
    const before = foldOver(subset, call.value(1), combine, undefined);
    // This also finds an error that only some orders meet.
    const afterX = under(x.when, call.faults, (inner) => combine(before, x.element, inner));
    const afterY = combine(before, y.element, undefined);
    const agree = equal(
      combine(afterX, y.element, undefined),
      combine(afterY, x.element, undefined),
    );
    const areTwo = not(some(isFirst.map((test, index) => and(test, at(isSecond, index)))));
    const result = foldOver(members, call.value(1), combine, call.faults);
    call.isAmbiguousIf(
      and(x.when, y.when, areTwo, not(agree)),
      "a fold whose result may depend on the order of the set",
    );
    return result;
  }
  return foldOver(members, call.value(1), combine, call.faults);
}

export function setToMap(call: Call): Value {
  const pairs = distinct(call.set(0), "setToMap of");
  const keyOf = (pair: Value): Value => field(pair, "1");
  const clashes = pairs.flatMap((a, index) =>
    pairs
      .slice(0, index)
      .map((b) => and(a.when, b.when, equal(keyOf(a.element), keyOf(b.element)))),
  );
  call.isAmbiguousIf(some(clashes), "setToMap of a set that gives one key two values");
  return mapOf(image(call.set(0), keyOf), (key) =>
    merge(
      pairs.map(({ when, element }) => [
        and(when, equal(keyOf(element), key)),
        field(element, "2"),
      ]),
    ),
  );
}
