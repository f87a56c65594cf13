import { atMost, same } from "./integers.js";
import { NESTED, lookUp, related } from "./keys.js";
import { listed } from "./members.js";
import { combinations } from "./sets.js";
import {
  FALSE,
  TRUE,
  and,
  every,
  integer,
  not,
  some,
  symbol,
  type Sort,
  type Term,
} from "./term.js";
import { Untranslatable, type SetValue, type Value } from "./value.js";

type Parts = readonly (readonly [label: string, shape: Shape])[];

/** A Quint type with its aliases resolved. */
export type Shape =
  | { readonly kind: "bool" | "int" | "str" }
  | { readonly kind: "record" | "tuple"; readonly parts: Parts }
  | { readonly kind: "sum"; readonly parts: Parts }
  | { readonly kind: "set"; readonly element: Shape }
  | { readonly kind: "map"; readonly key: Shape; readonly value: Shape };

/**
 * Makes unknown sets finite, so that examples can be found with no quantifier. On a `grid`, their
 * elements are built from the first `size` numbers and strings. With `slots`, each has at most
 * `size` elements, of any value. A proof never uses a universe.
 */
export interface Universe {
  readonly kind: "grid" | "slots";
  readonly size: number;
}

const sortOf = (kind: "bool" | "int" | "str"): Sort => (kind === "bool" ? "bool" : "int");

/** Any value of a type, made of unknown functions of `args`. */
export function unknown(
  shape: Shape,
  name: string,
  universe?: Universe,
  args: readonly Term[] = [],
): Value {
  const part = (inner: Shape, label: string): Value =>
    unknown(inner, `${name}.${label}`, universe, args);
  switch (shape.kind) {
    case "set":
      return unknownSet(shape.element, name, universe, args);
    case "map":
      return {
        kind: "map",
        keys: unknownSet(shape.key, name, universe, args),
        at: (key) =>
          lookUp(name, args, key, (entry, all) => unknown(shape.value, entry, universe, all)),
      };
    case "record":
    case "tuple":
      return {
        kind: shape.kind,
        fields: new Map(shape.parts.map(([label, inner]) => [label, part(inner, label)])),
      };
    case "sum": {
      // The last variant takes every other number, so that the tag needs no constraint.
      const tests = shape.parts
        .slice(1)
        .map((_, index) => same(symbol(name, "int", args), integer(index)));
      const variants = shape.parts.map(
        ([label, inner], index) =>
          [label, { when: tests[index] ?? not(some(tests)), payload: part(inner, label) }] as const,
      );
      return { kind: "sum", variants: new Map(variants) };
    }
    default:
      return { kind: shape.kind, term: symbol(name, sortOf(shape.kind), args) };
  }
}

function unknownSet(
  shape: Shape,
  name: string,
  universe: Universe | undefined,
  args: readonly Term[],
): SetValue {
  const has = (value: Value): Term => related(name, args, value);
  if (universe === undefined) {
    return {
      kind: "set",
      has,
      families: (declare) =>
        instances(shape, (sort) => [declare(sort)]).map(({ terms, element }) => ({
          bound: terms,
          when: has(element),
          element,
        })),
    };
  }
  const numbers = Array.from({ length: universe.size }, (_, index) => index);
  if (universe.kind === "slots") {
    return listed(
      numbers.map((slot) => ({
        when: symbol(`${name}#${slot}?`, "bool", args),
        element: unknown(shape, `${name}#${slot}`, universe, args),
      })),
    );
  }
  const grid = instances(shape, (sort) => (sort === "bool" ? [FALSE, TRUE] : numbers.map(integer)));
  const { families } = listed(grid.map(({ element }) => ({ when: has(element), element })));
  return { kind: "set", families, has: (value) => and(isOnGrid(value, universe.size), has(value)) };
}

function isOnGrid(value: Value, size: number): Term {
  if (value.kind === "int" || value.kind === "str")
    return and(atMost(integer(0), value.term), atMost(value.term, integer(size - 1)));
  if ("fields" in value)
    return every([...value.fields.values()].map((item) => isOnGrid(item, size)));
  if (value.kind !== "sum") return TRUE;
  return some(
    [...value.variants.values()].map(({ when, payload }) => and(when, isOnGrid(payload, size))),
  );
}

/** The values of a type, one for each choice of variants and of the terms that `leaves` offers. */
function instances(
  shape: Shape,
  leaves: (sort: Sort) => Term[],
): { terms: Term[]; element: Value }[] {
  switch (shape.kind) {
    case "set":
    case "map":
      throw new Untranslatable(NESTED);
    case "sum":
      return shape.parts.flatMap(([label, inner]) =>
        instances(inner, leaves).map(({ terms, element }) => ({
          terms,
          element: { kind: "sum", variants: new Map([[label, { when: TRUE, payload: element }]]) },
        })),
      );
    case "record":
    case "tuple": {
      const columns = shape.parts.map(([label, inner]) =>
        instances(inner, leaves).map((item) => ({ ...item, label })),
      );
      return combinations(columns).map((row) => ({
        terms: row.flatMap(({ terms }) => terms),
        element: {
          kind: shape.kind,
          fields: new Map(row.map(({ label, element }) => [label, element])),
        },
      }));
    }
    default:
      return leaves(sortOf(shape.kind)).map((term) => ({
        terms: [term],
        element: { kind: shape.kind, term },
      }));
  }
}
