import { arithmetic, atMost, casesOf, ite, same } from "../symbolic/integers.js";
import {
  compacted,
  concat,
  hasIndex,
  listWith,
  nth,
  placesOf,
  replaceAt,
  slice,
} from "../symbolic/lists.js";
import { distinct, listed } from "../symbolic/members.js";
import { listOf } from "../symbolic/merge.js";
import { combinations } from "../symbolic/sets.js";
import { FALSE, and, every, integer, not, numberOf, type Term } from "../symbolic/term.js";
import { Untranslatable, asBool, int, type Value } from "../symbolic/value.js";
import type { Call } from "./call.js";
import { under } from "./control.js";
import { foldOver } from "./folds.js";

const MAX_LENGTH = 1000;
const [ZERO, ONE] = [integer(0), integer(1)];

function index(call: Call): Term {
  call.failsIf(not(hasIndex(call.list(0), call.int(1))), "a list lacks the index");
  return call.int(1);
}

function nonEmpty(call: Call): ReturnType<Call["list"]> {
  call.failsIf(same(call.list(0).length, ZERO), "the list is empty");
  return call.list(0);
}

function range(call: Call): Value {
  const [start, end] = [call.int(0), call.int(1)];
  const span = arithmetic("-", end, start);
  const room = casesOf(span)?.at(-1)?.[1];
  if (room === undefined || room > MAX_LENGTH)
    throw new Untranslatable(`a range that is not known to have at most ${MAX_LENGTH} items`);
  // Quint's evaluator counts down there, though its manual says that the result is undefined.
  call.isAmbiguousIf(not(atMost(start, end)), "a range that ends before its start");
  return listOf(ite(atMost(start, end), span, ZERO), Number(room), (place) =>
    int(arithmetic("+", start, integer(place))),
  );
}

function allListsUpTo(call: Call): Value {
  const [members, longest] = [distinct(call.set(0), "the lists over"), numberOf(call.int(1))];
  if (longest === undefined || longest < 0n || longest > MAX_LENGTH)
    throw new Untranslatable(`a length that is not a fixed number from 0 to ${MAX_LENGTH}`);
  const rows = Array.from({ length: Number(longest) + 1 }, (_, length) =>
    combinations(Array.from({ length }, () => members)),
  );
  return listed(
    rows.flat().map((row) => ({
      when: every(row.map(({ when }) => when)),
      element: listWith(row.map(({ element }) => element)),
    })),
  );
}

export const LIST_OPERATORS = {
  List: (c) => listWith(c.args),
  range,
  allListsUpTo,
  length: (c) => int(c.list(0).length),
  nth: (c) => nth(c.list(0), index(c)),
  head: (c) => nth(nonEmpty(c), ZERO),
  tail: (c) => slice(nonEmpty(c), ONE, c.list(0).length),
  append: (c) => concat(c.list(0), listWith([c.value(1)])),
  concat: (c) => concat(c.list(0), c.list(1)),
  replaceAt: (c) => replaceAt(c.list(0), index(c), c.value(2)),
  slice(c) {
    const [list, start, end] = [c.list(0), c.int(1), c.int(2)];
    const fits = and(atMost(ZERO, start), atMost(start, end), atMost(end, list.length));
    c.failsIf(not(fits), "a slice lies outside the list");
    return slice(list, start, end);
  },
  indices: (c) =>
    listed(placesOf(c.list(0)).map(({ when }, place) => ({ when, element: int(integer(place)) }))),
  select: (c) =>
    compacted(
      placesOf(c.list(0))
        .filter(({ when }) => when !== FALSE)
        .map(({ when, element }) => ({
          when: and(when, asBool(under(when, c.faults, (inner) => c.apply(1, [element], inner)))),
          element,
        })),
    ),
  foldl: (c) =>
    foldOver(
      placesOf(c.list(0)),
      c.value(1),
      (sum, item, faults) => c.apply(2, [sum, item], faults),
      c.faults,
    ),
  foldr: (c) =>
    foldOver(
      placesOf(c.list(0)).reverse(),
      c.value(1),
      (sum, item, faults) => c.apply(2, [item, sum], faults),
      c.faults,
    ),
} satisfies Record<string, (call: Call) => Value>;
