import { equal, someIn } from "./compare.js";
import { atMost, casesOf, countOf } from "./integers.js";
import { distinct, listed } from "./members.js";
import { variable } from "./quantifier.js";
import { sharing } from "./sharing.js";
import { FALSE, TRUE, and, every, integer, or, symbol, type Term } from "./term.js";
import {
  Untranslatable,
  asInt,
  field,
  int,
  tuple,
  type Family,
  type SetValue,
  type Value,
} from "./value.js";

const MAX_LISTED_RANGE = 32n;
const MAX_SHARED_RANGE = 1024n;
const MAX_FAMILIES = 20_000;

export const setOf = (elements: readonly Value[]): SetValue =>
  listed(elements.map((element) => ({ when: TRUE, element })));

export function integers(test: (term: Term) => Term): SetValue {
  return {
    kind: "set",
    has: (value) => test(asInt(value)),
    families(declare) {
      const term = declare("int");
      return [{ bound: [term], when: test(term), element: int(term) }];
    },
  };
}

export function range(low: Term, high: Term): SetValue {
  const set = integers((term) => and(atMost(low, term), atMost(term, high)));
  const [from, to] = [casesOf(low)?.[0]?.[1], casesOf(high)?.at(-1)?.[1]];
  if (from === undefined || to === undefined) return set;
  if (to - from >= (sharing() ? MAX_SHARED_RANGE : MAX_LISTED_RANGE)) return set;
  const length = to < from ? 0 : Number(to - from) + 1;
  const numbers = Array.from({ length }, (_, index) => int(integer(from + BigInt(index))));
  const members = numbers.map((element) => ({ when: set.has(element), element }));
  const result = { ...listed(members), has: set.has };
  if (to - from < MAX_LISTED_RANGE) return result;
  return {
    ...result,
    pick(name, args) {
      const element = int(symbol(name, "int", args));
      return { when: set.has(element), element };
    },
  };
}

export function union(a: SetValue, b: SetValue): SetValue {
  if (a.members?.length === 0) return b;
  if (b.members?.length === 0) return a;
  if (a.members && b.members) return listed([...a.members, ...b.members]);
  return {
    kind: "set",
    has: (value) => or(a.has(value), b.has(value)),
    families: (declare) => [...a.families(declare), ...b.families(declare)],
  };
}

/** A set's families, made once if they have no variables: a long chain of sets asks many times. */
function remembered(make: SetValue["families"]): SetValue["families"] {
  let known: readonly Family[] | undefined;
  return (declare) => {
    if (known) return known;
    let isClosed = true;
    const families = make((sort) => {
      isClosed = false;
      return declare(sort);
    }).filter(({ when }) => when !== FALSE);
    if (isClosed) known = families;
    return families;
  };
}

export function filter(set: SetValue, test: (element: Value) => Term): SetValue {
  if (set.members)
    return listed(
      set.members.map(({ when, element }) => ({ when: and(when, test(element)), element })),
    );
  return {
    kind: "set",
    has(value) {
      const isMember = set.has(value);
      return isMember === FALSE ? FALSE : and(isMember, test(value));
    },
    families: remembered((declare) =>
      set
        .families(declare)
        .map((family) => ({ ...family, when: and(family.when, test(family.element)) })),
    ),
  };
}

export function image(set: SetValue, change: (element: Value) => Value): SetValue {
  if (set.members)
    return listed(set.members.map(({ when, element }) => ({ when, element: change(element) })));
  const result: SetValue = {
    kind: "set",
    has: (value) => someIn(result, (element) => equal(element, value)),
    families: remembered((declare) =>
      set.families(declare).map((family) => ({ ...family, element: change(family.element) })),
    ),
  };
  return result;
}

/** The union of the sets that `expand` gives. */
export function flatMap(set: SetValue, expand: (element: Value) => SetValue): SetValue {
  const result: SetValue = {
    kind: "set",
    has: (value) => someIn(set, (element) => expand(element).has(value)),
    families: remembered((declare) =>
      set.families(declare).flatMap((outer) =>
        expand(outer.element)
          .families(declare)
          .map(({ bound, when, element }) => ({
            bound: [...outer.bound, ...bound],
            when: and(outer.when, when),
            element,
          })),
      ),
    ),
  };
  const isListed = set.members?.every(({ element }) => expand(element).members);
  return isListed ? listed(result.families(variable)) : result;
}

/** Every way to take one item of each list. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  if (lists.reduce((count, list) => count * list.length, 1) > MAX_FAMILIES)
    throw new Untranslatable(`a product of more than ${MAX_FAMILIES} cases`);
  return lists.reduce<T[][]>(
    (rows, list) => rows.flatMap((row) => list.map((item) => [...row, item])),
    [[]],
  );
}

export function product(sets: readonly SetValue[]): SetValue {
  const result: SetValue = {
    kind: "set",
    has: (value) => every(sets.map((set, index) => set.has(field(value, String(index + 1))))),
    families: remembered((declare) =>
      combinations(sets.map((set) => set.families(declare))).map((row) => ({
        bound: row.flatMap(({ bound }) => bound),
        when: every(row.map(({ when }) => when)),
        element: tuple(row.map(({ element }) => element)),
      })),
    ),
  };
  const count = sets.reduce((all, { members }) => all * (members?.length ?? Infinity), 1);
  return sharing() && count <= MAX_FAMILIES ? listed(result.families(variable)) : result;
}

export const size = (set: SetValue): Term =>
  countOf(distinct(set, "the size of").map(({ when }) => when));
