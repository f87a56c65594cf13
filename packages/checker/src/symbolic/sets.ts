import { equal, someIn } from "./compare.js";
import { variable } from "./quantifier.js";
import {
  FALSE,
  TRUE,
  and,
  arithmetic,
  atMost,
  every,
  integer,
  ite,
  not,
  numberOf,
  or,
  some,
  type Term,
} from "./term.js";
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
const MAX_FAMILIES = 20_000;

export function listed(members: readonly Omit<Family, "bound">[]): SetValue {
  const families = members.map((member) => ({ ...member, bound: [] }));
  return {
    kind: "set",
    has: (value) => some(members.map(({ when, element }) => and(when, equal(element, value)))),
    families: () => families,
  };
}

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
  const [from, to] = [numberOf(low), numberOf(high)];
  if (from === undefined || to === undefined || to - from >= MAX_LISTED_RANGE) return set;
  const length = to < from ? 0 : Number(to - from) + 1;
  return {
    ...setOf(Array.from({ length }, (_, index) => int(integer(from + BigInt(index))))),
    has: set.has,
  };
}

export function union(a: SetValue, b: SetValue): SetValue {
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
  return {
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
  return {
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
}

export function size(set: SetValue): Term {
  const families = set.families(variable);
  if (families.some(({ bound }) => bound.length > 0))
    throw new Untranslatable("the size of a set that has no fixed list of candidates");
  return families.reduce((sum, { when, element }, index) => {
    const isNew = and(when, not(listed(families.slice(0, index)).has(element)));
    return arithmetic("+", sum, ite(isNew, integer(1), integer(0)));
  }, integer(0));
}
