import { arithmetic, atMost, casesOf, ite, same } from "./integers.js";
import { either, listOf, merge } from "./merge.js";
import { FALSE, TRUE, and, integer, not, numberOf, type Term } from "./term.js";
import { NONE, type ListValue, type Member, type Value } from "./value.js";

export const listWith = (items: readonly Value[]): ListValue => ({
  kind: "list",
  length: integer(items.length),
  items,
});

export const hasIndex = (list: ListValue, index: Term): Term =>
  and(atMost(integer(0), index), not(atMost(list.length, index)));

/** The items in order, each with the condition that the list reaches it. */
export const placesOf = (list: ListValue): Member[] =>
  list.items.map((element, index) => ({ when: hasIndex(list, integer(index)), element }));

export function nth({ items }: ListValue, index: Term): Value {
  if (index.kind === "literal") return items[Number(index.value)] ?? NONE;
  const cases = casesOf(index)?.map(([when, n]) => [when, items[Number(n)] ?? NONE] as const);
  return merge(cases ?? items.map((item, place) => [same(index, integer(place)), item]));
}

export function concat(a: ListValue, b: ListValue): ListValue {
  return listOf(arithmetic("+", a.length, b.length), a.items.length + b.items.length, (index) => {
    const isInFirst = index < a.items.length ? hasIndex(a, integer(index)) : FALSE;
    const later = isInFirst === TRUE ? NONE : nth(b, arithmetic("-", integer(index), a.length));
    return either(isInFirst, a.items[index] ?? NONE, later);
  });
}

export function slice(list: ListValue, start: Term, end: Term): ListValue {
  const room = list.items.length - Math.max(0, Number(numberOf(start) ?? 0));
  return listOf(arithmetic("-", end, start), room, (index) =>
    nth(list, arithmetic("+", start, integer(index))),
  );
}

export const replaceAt = (list: ListValue, index: Term, value: Value): ListValue => ({
  kind: "list",
  length: list.length,
  items: list.items.map((item, place) => either(same(index, integer(place)), value, item)),
});

/** The list of those candidates whose conditions hold. */
export function compacted(candidates: readonly Member[]): ListValue {
  let length = integer(0);
  const placed = candidates.map(({ when, element }) => {
    const place = length;
    length = ite(when, arithmetic("+", length, integer(1)), length);
    return { when, element, place };
  });
  return listOf(length, candidates.length, (index) =>
    merge(
      placed
        .slice(index)
        .map(({ when, element, place }) => [and(when, same(place, integer(index))), element]),
    ),
  );
}
