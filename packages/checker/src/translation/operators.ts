import { allIn, equal, isSubset, someIn } from "../symbolic/compare.js";
import { arithmetic, atMost, casesOf, ite, same } from "../symbolic/integers.js";
import { distinct } from "../symbolic/members.js";
import { either, mapOf, merge } from "../symbolic/merge.js";
import { powerset, setOfMaps } from "../symbolic/picks.js";
import { filter, flatMap, image, product, range, setOf, size, union } from "../symbolic/sets.js";
import { and, integer, not, numberOf, type Term } from "../symbolic/term.js";
import {
  NONE,
  Untranslatable,
  asMap,
  asSet,
  bool,
  field,
  int,
  tuple,
  type MapValue,
  type Value,
} from "../symbolic/value.js";
import type { Call } from "./call.js";
import { fold, setToMap } from "./folds.js";
import { LIST_OPERATORS } from "./list-operators.js";

const MAX_EXPONENT = 256n;
const ZERO = integer(0);

const negate = (term: Term): Term => arithmetic("-", ZERO, term);

// Quint rounds towards zero. SMT-LIB agrees only where the dividend is not negative.
function divide(kind: "div" | "mod", call: Call): Value {
  const [a, b] = [call.int(0), call.int(1)];
  call.failsIf(same(b, ZERO), "division by zero");
  return int(ite(atMost(ZERO, a), arithmetic(kind, a, b), negate(arithmetic(kind, negate(a), b))));
}

function power(call: Call): Value {
  const [base, exponents] = [call.int(0), casesOf(call.int(1))];
  if (exponents === undefined || exponents.some(([, exponent]) => exponent > MAX_EXPONENT))
    throw new Untranslatable(`an exponent that is not a fixed number from 0 to ${MAX_EXPONENT}`);
  call.failsIf(not(atMost(ZERO, call.int(1))), "a negative exponent");
  call.failsIf(and(same(call.int(1), ZERO), same(base, ZERO)), "0^0");
  const raised = (exponent: bigint): Term =>
    Array.from({ length: Number(exponent) }).reduce<Term>(
      (result) => arithmetic("*", result, base),
      integer(1),
    );
  return merge(exponents.map(([when, exponent]) => [when, int(raised(exponent))]));
}

function put(
  map: MapValue,
  key: Value,
  value: Value,
  keys = union(map.keys, setOf([key])),
): MapValue {
  return mapOf(keys, (other) => either(equal(other, key), value, map.at(other)));
}

function replace(call: Call, change: (old: Value) => Value): MapValue {
  return put(call.map(0), call.value(1), change(call.entry()), call.map(0).keys);
}

function onlyElement(call: Call): Value {
  const members = distinct(call.set(0), "the only element of");
  call.failsIf(not(same(size(call.set(0)), integer(1))), "the set has not exactly one element");
  return merge(members.map(({ when, element }) => [when, element]));
}

function assertion(call: Call): Value {
  call.failsIf(not(call.bool(0)), "an assertion fails");
  return call.value(0);
}

/** The operators of the fragment, but for those that take a label or skip an argument. */
export const OPERATORS = new Map<string, (call: Call) => Value>(
  Object.entries({
    ...LIST_OPERATORS,
    assert: assertion,
    not: (c) => bool(not(c.bool(0))),
    iff: (c) => bool(same(c.bool(0), c.bool(1))),
    eq: (c) => bool(equal(c.value(0), c.value(1))),
    neq: (c) => bool(not(equal(c.value(0), c.value(1)))),
    iadd: (c) => int(arithmetic("+", c.int(0), c.int(1))),
    isub: (c) => int(arithmetic("-", c.int(0), c.int(1))),
    imul: (c) => int(arithmetic("*", c.int(0), c.int(1))),
    idiv: (c) => divide("div", c),
    imod: (c) => divide("mod", c),
    ipow: power,
    iuminus: (c) => int(negate(c.int(0))),
    ilt: (c) => bool(not(atMost(c.int(1), c.int(0)))),
    ilte: (c) => bool(atMost(c.int(0), c.int(1))),
    igt: (c) => bool(not(atMost(c.int(0), c.int(1)))),
    igte: (c) => bool(atMost(c.int(1), c.int(0))),
    Tup: (c) => tuple(c.args),
    item: (c) => field(c.value(0), String(numberOf(c.int(1)))),
    Set: (c) => setOf(c.args),
    to: (c) => range(c.int(0), c.int(1)),
    contains: (c) => bool(c.set(0).has(c.value(1))),
    in: (c) => bool(c.set(1).has(c.value(0))),
    subseteq: (c) => bool(isSubset(c.set(0), c.set(1))),
    union: (c) => union(c.set(0), c.set(1)),
    intersect: (c) =>
      c.set(1).members && !c.set(0).members
        ? filter(c.set(1), c.set(0).has)
        : filter(c.set(0), c.set(1).has),
    exclude: (c) => filter(c.set(0), (element) => not(c.set(1).has(element))),
    filter: (c) => filter(c.set(0), c.test()),
    map: (c) => image(c.set(0), c.each()),
    exists: (c) => bool(someIn(c.set(0), c.test())),
    forall: (c) => bool(allIn(c.set(0), c.test())),
    flatten: (c) => flatMap(c.set(0), asSet),
    tuples: (c) => product(c.args.map(asSet)),
    size: (c) => int(size(c.set(0))),
    fold,
    getOnlyElement: onlyElement,
    powerset: (c) => powerset(c.set(0)),
    setOfMaps: (c) => setOfMaps(c.set(0), c.set(1)),
    Map: (c) =>
      c.args.reduce<MapValue>(
        (map, pair) => put(map, field(pair, "1"), field(pair, "2")),
        asMap(NONE),
      ),
    mapBy: (c) => mapOf(c.set(0), c.each()),
    setToMap,
    keys: (c) => c.map(0).keys,
    get: (c) => c.entry(),
    put: (c) => put(c.map(0), c.value(1), c.value(2)),
    set: (c) => replace(c, () => c.value(2)),
    setBy: (c) => replace(c, (old) => c.apply(2, [old], c.faults)),
  } satisfies Record<string, (call: Call) => Value>),
);
