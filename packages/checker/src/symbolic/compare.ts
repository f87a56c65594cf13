import { exists, variable } from "./quantifier.js";
import { FALSE, TRUE, and, every, ite, not, same, some, type Term } from "./term.js";
import {
  NONE,
  asMap,
  asSet,
  field,
  mismatch,
  type SetValue,
  type Sum,
  type Value,
} from "./value.js";

export function someIn(set: SetValue, test: (element: Value) => Term): Term {
  return some(
    set
      .families(variable)
      .map(({ bound, when, element }) =>
        when === FALSE ? FALSE : exists(bound, and(when, test(element))),
      ),
  );
}

export const allIn = (set: SetValue, test: (element: Value) => Term): Term =>
  not(someIn(set, (element) => not(test(element))));

export const isSubset = (a: SetValue, b: SetValue): Term => allIn(a, b.has);

export function equal(a: Value, b: Value): Term {
  if (a.kind === "none" || b.kind === "none") return FALSE;
  if (a.kind === "action" || a.kind === "operator") return mismatch("data", a);
  if (a === b) return TRUE;
  if (a.kind !== b.kind) return mismatch(`one of kind ${a.kind}`, b);
  if ("term" in a && "term" in b) return same(a.term, b.term);
  if ("fields" in a && "fields" in b && a.fields.size === b.fields.size)
    return every([...a.fields].map(([name, value]) => equal(value, field(b, name))));
  if (a.kind === "set" && b.kind === "set") return and(isSubset(a, b), isSubset(b, a));
  if (a.kind === "map" && b.kind === "map")
    return and(
      equal(a.keys, b.keys),
      allIn(a.keys, (key) => equal(a.at(key), b.at(key))),
    );
  if (a.kind !== "sum" || b.kind !== "sum") return mismatch("one with the same fields", b);
  return some(
    [...a.variants].map(([label, { when, payload }]) => {
      const other = b.variants.get(label);
      return other ? and(when, other.when, equal(payload, other.payload)) : FALSE;
    }),
  );
}

/** `yes` where the condition holds, and `no` elsewhere. */
export function either(condition: Term, yes: Value, no: Value): Value {
  if (condition === TRUE || yes === no || no.kind === "none") return yes;
  if (condition === FALSE || yes.kind === "none") return no;
  if (yes.kind !== no.kind) return mismatch(`one of kind ${yes.kind}`, no);
  if ("term" in yes && "term" in no)
    return { kind: yes.kind, term: ite(condition, yes.term, no.term) };
  if ("fields" in yes) {
    const fields = [...yes.fields].map(
      ([name, value]) => [name, either(condition, value, field(no, name))] as const,
    );
    return { kind: yes.kind, fields: new Map(fields) };
  }
  if (yes.kind === "sum" && no.kind === "sum") return eitherSum(condition, yes, no);
  if (yes.kind === "set") return eitherSet(condition, yes, asSet(no));
  if (yes.kind !== "map") return mismatch("data", yes);
  const other = asMap(no);
  return {
    kind: "map",
    keys: eitherSet(condition, yes.keys, other.keys),
    at: (key) => either(condition, yes.at(key), other.at(key)),
  };
}

/** The value of the first case that holds, or else of the last. */
export function firstOf(cases: readonly (readonly [when: Term, value: Value])[]): Value {
  return cases.reduceRight<Value>((rest, [when, value]) => either(when, value, rest), NONE);
}

function eitherSum(condition: Term, yes: Sum, no: Sum): Sum {
  const absent = { when: FALSE, payload: NONE };
  const variants = [...new Set([...yes.variants.keys(), ...no.variants.keys()])].map((label) => {
    const [a, b] = [yes.variants.get(label) ?? absent, no.variants.get(label) ?? absent];
    return [
      label,
      { when: ite(condition, a.when, b.when), payload: either(condition, a.payload, b.payload) },
    ] as const;
  });
  return { kind: "sum", variants: new Map(variants) };
}

function eitherSet(condition: Term, yes: SetValue, no: SetValue): SetValue {
  return {
    kind: "set",
    has: (element) => ite(condition, yes.has(element), no.has(element)),
    families: (declare) => [
      ...yes.families(declare).map((family) => ({ ...family, when: and(condition, family.when) })),
      ...no
        .families(declare)
        .map((family) => ({ ...family, when: and(not(condition), family.when) })),
    ],
  };
}
