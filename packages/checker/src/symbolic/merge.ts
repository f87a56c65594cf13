import { at } from "../at.js";
import { equal } from "./compare.js";
import { identityOf, isKnown } from "./identity.js";
import { casesOf, chosen, grouped, ite, type Case } from "./integers.js";
import { listed } from "./members.js";
import { sharing, spend } from "./sharing.js";
import { FALSE, TRUE, and, not, some, type Term } from "./term.js";
import {
  NONE,
  asList,
  asMap,
  asSet,
  field,
  mismatch,
  type ListValue,
  type MapValue,
  type SetValue,
  type Sum,
  type Value,
} from "./value.js";

/** `yes` where the condition holds, and `no` elsewhere. */
export const either = (condition: Term, yes: Value, no: Value): Value =>
  merge([
    [condition, yes],
    [not(condition), no],
  ]);

/** The value of the case that holds. Wherever it matters, one does, and any others agree with it. */
export function merge(all: readonly Case<Value>[]): Value {
  spend(all.length);
  const live = all.filter(([when, value]) => when !== FALSE && value.kind !== "none");
  const first = live[0]?.[1] ?? NONE;
  if (live.every(([, value]) => value === first)) return first;
  const cases = sharing() ? grouped(live, identityOf) : live;
  if (cases.length === 1) return first;
  for (const [, value] of cases)
    if (value.kind !== first.kind) return mismatch(`one of kind ${first.kind}`, value);
  const each = <T>(part: (value: Value) => T): Case<T>[] =>
    cases.map(([when, value]) => [when, part(value)]);

  if ("term" in first) {
    const terms = each((value) => ("term" in value ? value.term : FALSE));
    return { kind: first.kind, term: mergeTerms(terms) };
  }
  if ("fields" in first) {
    const fields = [...first.fields.keys()].map(
      (name) => [name, merge(each((value) => field(value, name)))] as const,
    );
    return { kind: first.kind, fields: new Map(fields) };
  }
  if (first.kind === "sum")
    return mergeSums(each((value) => (value.kind === "sum" ? value : first)));
  if (first.kind === "set") return mergeSets(each(asSet));
  if (first.kind === "list") {
    const lists = each(asList);
    const room = Math.max(...lists.map(([, { items }]) => items.length));
    return listOf(mergeTerms(each((value) => asList(value).length)), room, (index) =>
      merge(lists.map(([when, { items }]) => [when, items[index] ?? NONE])),
    );
  }
  if (first.kind !== "map") return mismatch("data", first);
  return mapOf(mergeSets(each((value) => asMap(value).keys)), (key) =>
    merge(each((value) => asMap(value).at(key))),
  );
}

function mergeTerms(cases: readonly Case<Term>[]): Term {
  const last = at(cases, cases.length - 1)[1];
  if (!sharing())
    return cases.slice(0, -1).reduceRight((rest, [when, term]) => ite(when, term, rest), last);
  if (cases.every(([, term]) => term === last)) return last;
  return last.sort === "int" ? chosen(cases) : some(cases.map(([when, term]) => and(when, term)));
}

function mergeSums(cases: readonly Case<Sum>[]): Sum {
  const labels = [...new Set(cases.flatMap(([, { variants }]) => [...variants.keys()]))];
  const variants = labels.map((label) => {
    const parts = cases.map(([when, sum]) => [when, sum.variants.get(label)] as const);
    const payload = merge(parts.map(([when, part]) => [when, part?.payload ?? NONE]));
    const when = mergeTerms(parts.map(([outer, part]) => [outer, part?.when ?? FALSE]));
    return [label, { when, payload }] as const;
  });
  return { kind: "sum", variants: new Map(variants.filter(([, { when }]) => when !== FALSE)) };
}

function mergeSets(cases: readonly Case<SetValue>[]): SetValue {
  const families: SetValue["families"] = (declare) =>
    cases.flatMap(([when, set]) =>
      set.families(declare).map((family) => ({ ...family, when: and(when, family.when) })),
    );
  if (!cases.every(([, set]) => set.members)) {
    const has = (element: Value): Term =>
      mergeTerms(cases.map(([when, set]) => [when, set.has(element)]));
    return { kind: "set", has, families };
  }
  // Most cases leave most elements alone, and those keep the conditions that they had.
  const found = new Map<number, [Value, Case<Term>[]]>();
  for (const [outer, { members = [] }] of cases) {
    spend(members.length);
    for (const { when, element } of members) {
      const entry = found.get(identityOf(element)) ?? [element, []];
      entry[1].push([outer, when]);
      found.set(identityOf(element), entry);
    }
  }
  return listed(
    Array.from(found.values(), ([element, parts]) => {
      const groups = grouped(parts, (when) => when);
      const isAlike = parts.length === cases.length && groups.length === 1;
      return {
        when: isAlike ? at(groups, 0)[1] : some(groups.map(([outer, when]) => and(outer, when))),
        element,
      };
    }),
  );
}

/** A list of at most `room` items. */
export function listOf(length: Term, room: number, item: (index: number) => Value): ListValue {
  const longest = Number(casesOf(length)?.at(-1)?.[1] ?? room);
  const count = Math.max(0, Math.min(room, longest));
  spend(count);
  return { kind: "list", length, items: Array.from({ length: count }, (_, index) => item(index)) };
}

/** A map. Where its keys are listed, each value is worked out once. */
export function mapOf(keys: SetValue, valueAt: (key: Value) => Value): MapValue {
  if (!keys.members) return { kind: "map", keys, at: valueAt };
  const entries = keys.members.map((member) => ({ ...member, item: valueAt(member.element) }));
  const areKnown = entries.every(({ element }) => isKnown(element));
  const items = new Map(
    areKnown ? entries.map(({ element, item }) => [identityOf(element), item]) : [],
  );
  function lookUp(key: Value): Value {
    const item =
      items.get(identityOf(key)) ??
      merge(
        entries.map((entry) => [
          and(areKnown ? TRUE : entry.when, equal(entry.element, key)),
          entry.item,
        ]),
      );
    items.set(identityOf(key), item);
    return item;
  }
  return { kind: "map", keys, entries, at: lookUp };
}
