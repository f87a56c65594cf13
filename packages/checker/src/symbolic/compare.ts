import { at } from "../at.js";
import { identityOf, isKnown } from "./identity.js";
import { atMost, same } from "./integers.js";
import { exists, variable } from "./quantifier.js";
import { cached, sharing, spend } from "./sharing.js";
import { FALSE, TRUE, and, every, integer, not, or, some, truth, type Term } from "./term.js";
import { field, mismatch, type SetValue, type Value } from "./value.js";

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
  const table = sharing()?.equalities;
  if (table === undefined) return compare(a, b);
  spend(1);
  const [x, y] = [identityOf(a), identityOf(b)];
  if (x === y || (isKnown(a) && isKnown(b))) return truth(x === y);
  return cached(table, x < y ? `${x},${y}` : `${y},${x}`, () => compare(a, b));
}

function compare(a: Value, b: Value): Term {
  if (a.kind !== b.kind) return mismatch(`one of kind ${a.kind}`, b);
  if ("term" in a && "term" in b) return same(a.term, b.term);
  if ("fields" in a && "fields" in b && a.fields.size === b.fields.size)
    return every([...a.fields].map(([name, value]) => equal(value, field(b, name))));
  if (a.kind === "set" && b.kind === "set") return and(isSubset(a, b), isSubset(b, a));
  if (a.kind === "list" && b.kind === "list") {
    const lengths = same(a.length, b.length);
    if (lengths === FALSE) return FALSE;
    const items = a.items
      .slice(0, b.items.length)
      .map((item, index) => or(atMost(a.length, integer(index)), equal(item, at(b.items, index))));
    return and(lengths, every(items));
  }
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
