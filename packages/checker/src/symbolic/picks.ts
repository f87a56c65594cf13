import { at } from "../at.js";
import { allIn, equal, isSubset } from "./compare.js";
import { same } from "./integers.js";
import { lookUp, related } from "./keys.js";
import { distinct, listed } from "./members.js";
import { mapOf, merge } from "./merge.js";
import { variable } from "./quantifier.js";
import { combinations, filter } from "./sets.js";
import { sharing } from "./sharing.js";
import { TRUE, and, every, integer, not, or, some, symbol, type Term } from "./term.js";
import {
  Untranslatable,
  asBool,
  asMap,
  asSet,
  bool,
  type Member,
  type SetValue,
  type Value,
} from "./value.js";

const MAX_LISTED_BASE = 6;

/** Conditions on new unknowns, of which exactly one holds. */
export function selectors(
  count: number,
  bit: (level: number) => Term = () => variable("bool"),
): Term[] {
  const bits: Term[] = [];
  const divide = (size: number, level: number, path: Term): Term[] => {
    if (size <= 1) return size === 1 ? [path] : [];
    const test = (bits[level] ??= bit(level));
    const half = Math.floor(size / 2);
    return [
      ...divide(half, level + 1, and(path, test)),
      ...divide(size - half, level + 1, and(path, not(test))),
    ];
  };
  return divide(count, 0, TRUE);
}

/**
 * Any element of a set, made of unknowns whose names start with `name`. They are functions of
 * `args`, so that each key of a map can have its own.
 */
export function pick(set: SetValue, name: string, args: readonly Term[]): Member {
  if (set.pick) return set.pick(name, args);
  let count = 0;
  const families = set.families((sort) => symbol(`${name}.${count++}`, sort, args));
  const which = symbol(`${name}.which`, "int", args);
  const tests = sharing()
    ? selectors(families.length, (level) => symbol(`${name}.bit${level}`, "bool", args))
    : families.map((_, index) => (families.length === 1 ? TRUE : same(which, integer(index))));
  const isTaken = (index: number): Term => at(tests, index);
  return {
    when: some(families.map(({ when }, index) => and(isTaken(index), when))),
    element: merge(families.map(({ element }, index) => [isTaken(index), element])),
  };
}

export function powerset(base: SetValue): SetValue {
  return {
    kind: "set",
    has: (value) => isSubset(asSet(value), base),
    pick(name, args) {
      const kept = base.members?.map(({ when, element }, index) => ({
        when: and(when, symbol(`${name}#${index}`, "bool", args)),
        element,
      }));
      const element = kept ? listed(kept) : filter(base, (value) => related(name, args, value));
      return { when: TRUE, element };
    },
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
      if (keys.members) {
        const entries = distinct(keys, "the maps from").map((key, index) => ({
          key,
          value: pick(values, `${name}#${index}`, args),
        }));
        const valueAt = (wanted: Value): Value =>
          merge(
            entries.map(({ key, value }) => [
              and(key.when, equal(key.element, wanted)),
              value.element,
            ]),
          );
        return {
          when: every(entries.map(({ key, value }) => or(not(key.when), value.when))),
          element: mapOf(keys, valueAt),
        };
      }
      const isValid = (key: Value): Term =>
        asBool(lookUp(name, args, key, (...unknown) => bool(pick(values, ...unknown).when)));
      const valueAt = (key: Value): Value =>
        lookUp(name, args, key, (...unknown) => pick(values, ...unknown).element);
      return { when: allIn(keys, isValid), element: mapOf(keys, valueAt) };
    },
    families() {
      throw new Untranslatable("going through a setOfMaps, other than by oneOf");
    },
  };
}
