import { allIn, equal, firstOf, isSubset } from "./compare.js";
import { lookUp, related } from "./keys.js";
import { combinations, filter, listed } from "./sets.js";
import { variable } from "./quantifier.js";
import { TRUE, and, integer, same, some, symbol, type Term } from "./term.js";
import {
  Untranslatable,
  asBool,
  asMap,
  asSet,
  bool,
  type Family,
  type SetValue,
  type Value,
} from "./value.js";

const MAX_LISTED_BASE = 6;

/**
 * Any element of a set, made of unknowns whose names start with `name`. They are functions of
 * `args`, so that each key of a map can have its own.
 */
export function pick(set: SetValue, name: string, args: readonly Term[]): Omit<Family, "bound"> {
  if (set.pick) return set.pick(name, args);
  let count = 0;
  const families = set.families((sort) => symbol(`${name}.${count++}`, sort, args));
  const which = symbol(`${name}.which`, "int", args);
  const isTaken = (index: number): Term =>
    families.length === 1 ? TRUE : same(which, integer(index));
  return {
    when: some(families.map(({ when }, index) => and(isTaken(index), when))),
    element: firstOf(families.map(({ element }, index) => [isTaken(index), element])),
  };
}

export function powerset(base: SetValue): SetValue {
  return {
    kind: "set",
    has: (value) => isSubset(asSet(value), base),
    pick: (name, args) => ({
      when: TRUE,
      element: filter(base, (value) => related(name, args, value)),
    }),
    families() {
      const members = base.families(variable);
      if (members.length > MAX_LISTED_BASE || members.some(({ bound }) => bound.length > 0))
        throw new Untranslatable(
          `going through the subsets of a set that may have over ${MAX_LISTED_BASE} elements`,
        );
      return combinations(members.map((member) => [[], [member]])).map((row) => ({
        bound: [],
        when: TRUE,
        element: listed(row.flat()),
      }));
    },
  };
}

export function setOfMaps(keys: SetValue, values: SetValue): SetValue {
  return {
    kind: "set",
    has(value) {
      const map = asMap(value);
      return and(
        equal(map.keys, keys),
        allIn(keys, (key) => values.has(map.at(key))),
      );
    },
    pick(name, args) {
      const isValid = (key: Value): Term =>
        asBool(lookUp(name, args, key, (...unknown) => bool(pick(values, ...unknown).when)));
      const at = (key: Value): Value =>
        lookUp(name, args, key, (...unknown) => pick(values, ...unknown).element);
      return { when: allIn(keys, isValid), element: { kind: "map", keys, at } };
    },
    families() {
      throw new Untranslatable("going through a setOfMaps, other than by oneOf");
    },
  };
}
