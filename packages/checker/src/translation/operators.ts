import { at } from "../at.js";
import { allIn, either, equal, isSubset, someIn } from "../symbolic/compare.js";
import { powerset, setOfMaps } from "../symbolic/picks.js";
import { exists, variable } from "../symbolic/quantifier.js";
import { filter, flatMap, image, product, range, setOf, size, union } from "../symbolic/sets.js";
import {
  FALSE,
  and,
  arithmetic,
  atMost,
  integer,
  ite,
  not,
  numberOf,
  same,
  type Term,
} from "../symbolic/term.js";
import {
  NONE,
  Untranslatable,
  asBool,
  asInt,
  asMap,
  asSet,
  bool,
  field,
  int,
  mismatch,
  tuple,
  type Fault,
  type Faults,
  type MapValue,
  type Value,
} from "../symbolic/value.js";

const MAX_EXPONENT = 256n;
const ZERO = integer(0);

/** One use of a built-in operator that evaluates all its arguments. */
export class Call {
  constructor(
    readonly args: readonly Value[],
    readonly faults: Faults,
    readonly reference: bigint,
  ) {}

  value = (index: number): Value => at(this.args, index);
  bool = (index: number): Term => asBool(this.value(index));
  int = (index: number): Term => asInt(this.value(index));
  set = (index: number): ReturnType<typeof asSet> => asSet(this.value(index));
  map = (index: number): MapValue => asMap(this.value(index));

  failsIf(when: Term, what: string): void {
    if (when !== FALSE) this.faults?.push({ when, what, reference: this.reference });
  }

  apply(index: number, arg: Value, faults: Faults): Value {
    const operator = this.value(index);
    return operator.kind === "operator"
      ? operator.call([arg], faults)
      : mismatch("an operator", operator);
  }

  /** The second argument. Quint applies it to every element of the first, so any may fail. */
  each(): (element: Value) => Value {
    for (const { bound, when, element } of this.faults ? this.set(0).families(variable) : []) {
      const inner: Fault[] = [];
      this.apply(1, element, inner);
      for (const fault of inner)
        this.faults?.push({ ...fault, when: exists(bound, and(when, fault.when)) });
    }
    return (element) => this.apply(1, element, undefined);
  }

  test(): (element: Value) => Term {
    const each = this.each();
    return (element) => asBool(each(element));
  }

  /** The value that the first argument has for the second. */
  entry(): Value {
    if (this.faults) this.failsIf(not(this.map(0).keys.has(this.value(1))), "a map lacks the key");
    return this.map(0).at(this.value(1));
  }
}

const negate = (term: Term): Term => arithmetic("-", ZERO, term);

// Quint rounds towards zero. SMT-LIB agrees only where the dividend is not negative.
function divide(kind: "div" | "mod", call: Call): Value {
  const [a, b] = [call.int(0), call.int(1)];
  call.failsIf(same(b, ZERO), "division by zero");
  return int(ite(atMost(ZERO, a), arithmetic(kind, a, b), negate(arithmetic(kind, negate(a), b))));
}

function power(call: Call): Value {
  const [base, exponent] = [call.int(0), numberOf(call.int(1))];
  if (exponent === undefined || exponent < 0n || exponent > MAX_EXPONENT)
    throw new Untranslatable(`an exponent that is not a fixed number from 0 to ${MAX_EXPONENT}`);
  if (exponent === 0n) call.failsIf(same(base, ZERO), "0^0");
  return int(
    Array.from({ length: Number(exponent) }).reduce<Term>(
      (result) => arithmetic("*", result, base),
      integer(1),
    ),
  );
}

function put(map: MapValue, key: Value, value: Value): MapValue {
  return {
    kind: "map",
    keys: union(map.keys, setOf([key])),
    at: (other) => either(equal(other, key), value, map.at(other)),
  };
}

function replace(call: Call, change: (old: Value) => Value): MapValue {
  return { ...put(call.map(0), call.value(1), change(call.entry())), keys: call.map(0).keys };
}

/** The operators of the fragment, but for those that take a label or skip an argument. */
export const OPERATORS = new Map<string, (call: Call) => Value>(
  Object.entries({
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
    intersect: (c) => filter(c.set(0), c.set(1).has),
    exclude: (c) => filter(c.set(0), (element) => not(c.set(1).has(element))),
    filter: (c) => filter(c.set(0), c.test()),
    map: (c) => image(c.set(0), c.each()),
    exists: (c) => bool(someIn(c.set(0), c.test())),
    forall: (c) => bool(allIn(c.set(0), c.test())),
    flatten: (c) => flatMap(c.set(0), asSet),
    tuples: (c) => product(c.args.map(asSet)),
    size: (c) => int(size(c.set(0))),
    powerset: (c) => powerset(c.set(0)),
    setOfMaps: (c) => setOfMaps(c.set(0), c.set(1)),
    Map: (c) =>
      c.args.reduce<MapValue>(
        (map, pair) => put(map, field(pair, "1"), field(pair, "2")),
        asMap(NONE),
      ),
    mapBy: (c) => ({ kind: "map", keys: c.set(0), at: c.each() }),
    keys: (c) => c.map(0).keys,
    get: (c) => c.entry(),
    put: (c) => put(c.map(0), c.value(1), c.value(2)),
    set: (c) => replace(c, () => c.value(2)),
    setBy: (c) => replace(c, (old) => c.apply(2, old, c.faults)),
  } satisfies Record<string, (call: Call) => Value>),
);
