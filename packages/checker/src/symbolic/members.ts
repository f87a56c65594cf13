import { equal } from "./compare.js";
import { identityOf, isKnown } from "./identity.js";
import { casesOf, grouped, type Case } from "./integers.js";
import { variable } from "./quantifier.js";
import { sharing, spend } from "./sharing.js";
import { FALSE, TRUE, and, integer, not, some, type Term } from "./term.js";
import { Untranslatable, bool, type Member, type SetValue, type Value } from "./value.js";

const MAX_SPLIT = 32;

const holding = (members: readonly Member[], value: Value): Term =>
  some(members.map(({ when, element }) => and(when, equal(element, value))));

/** The set of those candidates whose conditions hold. */
export function listed(candidates: readonly Member[]): SetValue {
  if (!sharing()) {
    const families = candidates.map((member) => ({ ...member, bound: [] }));
    return { kind: "set", has: (value) => holding(candidates, value), families: () => families };
  }
  spend(candidates.length);
  // Known elements fold together, so a set stays no larger than the values that it may hold.
  const cases: Case<Value>[] = [];
  for (const { when, element } of candidates) {
    if (when === FALSE || element.kind === "none") continue;
    for (const [inner, value] of split(element) ?? [[TRUE, element]])
      cases.push([and(when, inner), value]);
  }
  const members = grouped(cases, identityOf).map(([when, element]) => ({
    when,
    element,
    bound: [],
  }));
  const open = members.filter(({ element }) => !isKnown(element));
  let answers: Map<number, Term> | undefined;
  let known: Map<number, Term> | undefined;
  function has(value: Value): Term {
    const identity = identityOf(value);
    known ??= new Map(members.map(({ when, element }) => [identityOf(element), when]));
    if (isKnown(value) && open.length === 0) return known.get(identity) ?? FALSE;
    let answer = (answers ??= new Map()).get(identity);
    answer ??= isKnown(value)
      ? some([known.get(identity) ?? FALSE, holding(open, value)])
      : holding(members, value);
    answers.set(identity, answer);
    return answer;
  }
  return { kind: "set", members, has, families: () => members };
}

/** The known values that a value may have, if they are few. */
function split(value: Value): Case<Value>[] | undefined {
  if (isKnown(value)) return [[TRUE, value]];
  if (value.kind === "bool")
    return [
      [value.term, bool(TRUE)],
      [not(value.term), bool(FALSE)],
    ];
  if ("term" in value)
    return casesOf(value.term)?.map(([when, n]) => [when, { kind: value.kind, term: integer(n) }]);
  if ("fields" in value) {
    const names = [...value.fields.keys()];
    return rows([...value.fields.values()])?.map(([when, row]) => [
      when,
      { kind: value.kind, fields: new Map(row.map((item, index) => [names[index] ?? "", item])) },
    ]);
  }
  if (value.kind !== "sum") return undefined;
  const cases: Case<Value>[] = [];
  for (const [label, { when, payload }] of value.variants) {
    const payloads = split(payload);
    if (payloads === undefined) return undefined;
    for (const [inner, known] of payloads) {
      const variants = new Map([[label, { when: TRUE, payload: known }]]);
      cases.push([and(when, inner), { kind: "sum", variants }]);
    }
  }
  return cases;
}

function rows(items: readonly Value[]): Case<Value[]>[] | undefined {
  const columns = items.map(split);
  if (!columns.every((column) => column !== undefined)) return undefined;
  if (columns.reduce((count, { length }) => count * length, 1) > MAX_SPLIT) return undefined;
  return columns.reduce<Case<Value[]>[]>(
    (all, column) =>
      all.flatMap(([when, row]) =>
        column.map(([inner, item]): Case<Value[]> => [and(when, inner), [...row, item]]),
      ),
    [[TRUE, []]],
  );
}

/** A set's candidates, with conditions under which no element counts twice. */
export function distinct(set: SetValue, purpose: string): Member[] {
  const families = set.families(variable);
  if (families.some(({ bound }) => bound.length > 0))
    throw new Untranslatable(`${purpose} a set that has no fixed list of candidates`);
  if (set.members?.every(({ element }) => isKnown(element))) return [...set.members];
  return families.map(({ when, element }, index) => ({
    when: and(when, not(holding(families.slice(0, index), element))),
    element,
  }));
}
