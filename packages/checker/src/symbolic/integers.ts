import { at } from "../at.js";
import { sharing, spend } from "./sharing.js";
import {
  FALSE,
  TRUE,
  and,
  idOf,
  integer,
  not,
  numberOf,
  or,
  shared,
  some,
  truth,
  type Term,
} from "./term.js";

const MAX_CASES = 128;
const MAX_PAIRS = 1024;

export type Case<T> = readonly [when: Term, value: T];

/** The values that an integer may have, if they are listed. */
export function casesOf(term: Term): Case<bigint>[] | undefined {
  if (term.kind === "cases") return term.args.map((when, index) => [when, at(term.values, index)]);
  const value = numberOf(term);
  return value === undefined ? undefined : [[TRUE, value]];
}

/** One case for each value that can occur. */
export function grouped<T>(cases: readonly Case<T>[], keyOf: (value: T) => unknown): Case<T>[] {
  spend(cases.length);
  const groups = new Map<unknown, [Term[], T]>();
  for (const [when, value] of cases) {
    if (when === FALSE) continue;
    const key = keyOf(value);
    const group = groups.get(key);
    if (group) group[0].push(when);
    else groups.set(key, [[when], value]);
  }
  return Array.from(groups.values(), ([whens, value]) => [some(whens), value]);
}

export function fromCases(all: readonly Case<bigint>[]): Term {
  const cases = grouped(all, (value) => value).sort(([, a], [, b]) => (a < b ? -1 : 1));
  if (cases.length <= 1) return integer(cases[0]?.[1] ?? 0);
  const [args, values] = [cases.map(([when]) => when), cases.map(([, value]) => value)];
  return shared({ kind: "cases", sort: "int", args, values }, values.join());
}

/** The integer of the case that holds. */
export function chosen(arms: readonly Case<Term>[]): Term {
  const listed = arms.map(([when, term]) =>
    casesOf(term)?.map(([inner, value]): Case<bigint> => [and(when, inner), value]),
  );
  if (listed.every((cases) => cases !== undefined)) {
    const result = fromCases(listed.flat());
    if (result.kind !== "cases" || result.values.length <= Math.max(MAX_CASES, arms.length))
      return result;
  }
  return arms
    .slice(0, -1)
    .reduceRight(
      (rest, [when, term]) => shared({ kind: "ite", sort: "int", args: [when, term, rest] }),
      at(arms, arms.length - 1)[1],
    );
}

export function ite(condition: Term, yes: Term, no: Term): Term {
  if (condition === TRUE || yes === no) return yes;
  if (condition === FALSE) return no;
  if (no === FALSE) return and(condition, yes);
  if (yes === FALSE) return and(not(condition), no);
  if (!sharing()) return { kind: "ite", sort: yes.sort, args: [condition, yes, no] };
  if (yes.sort === "bool") return or(and(condition, yes), and(not(condition), no));
  return chosen([
    [condition, yes],
    [not(condition), no],
  ]);
}

/** That two listed integers are related, as a formula with no arithmetic in it. */
function compared(a: Term, b: Term, test: (x: bigint, y: bigint) => boolean): Term | undefined {
  const [xs, ys] = [casesOf(a), casesOf(b)];
  if (!xs || !ys) return undefined;
  spend(1 + ((xs.length * ys.length) >> 2));
  if (xs.every(([, x]) => ys.every(([, y]) => test(x, y)))) return TRUE;
  return some(
    xs.map(([when, x]) => {
      const fitting = ys.filter(([, y]) => test(x, y));
      return fitting.length === ys.length ? when : and(when, some(fitting.map(([other]) => other)));
    }),
  );
}

export function same(a: Term, b: Term): Term {
  if (a === b) return TRUE;
  if (a.kind === "literal" && b.kind === "literal") return truth(a.value === b.value);
  if (sharing() && a.sort === "bool") return idOf(a) < idOf(b) ? ite(a, b, not(b)) : same(b, a);
  return compared(a, b, (x, y) => x === y) ?? shared({ kind: "=", sort: "bool", args: [a, b] });
}

export function atMost(a: Term, b: Term): Term {
  if (a.kind === "literal" && b.kind === "literal") return truth(a.value <= b.value);
  return compared(a, b, (x, y) => x <= y) ?? shared({ kind: "<=", sort: "bool", args: [a, b] });
}

export type Arithmetic = "+" | "-" | "*" | "div" | "mod";

/** `div` and `mod` are SMT-LIB's, whose remainder is never negative. By zero, any result will do. */
export function calculate(kind: Arithmetic, x: bigint, y: bigint): bigint {
  if (kind === "+") return x + y;
  if (kind === "-") return x - y;
  if (kind === "*") return x * y;
  if (y === 0n) return 0n;
  const remainder = x % y < 0n ? (x % y) + (y < 0n ? -y : y) : x % y;
  return kind === "mod" ? remainder : (x - remainder) / y;
}

export function arithmetic(kind: Arithmetic, a: Term, b: Term): Term {
  const [m, n] = [numberOf(a), numberOf(b)];
  if (m !== undefined && n !== undefined) return integer(calculate(kind, m, n));
  const [xs, ys] = [casesOf(a), casesOf(b)];
  if (!xs || !ys || xs.length * ys.length > MAX_PAIRS)
    return shared({ kind, sort: "int", args: [a, b] });
  return fromCases(
    xs.flatMap(([when, x]) =>
      ys.map(([other, y]): Case<bigint> => [and(when, other), calculate(kind, x, y)]),
    ),
  );
}

/** How many of the conditions hold. */
export const countOf = (conditions: readonly Term[]): Term =>
  conditions.reduce(
    (sum, when) =>
      sharing() && casesOf(sum)
        ? ite(when, arithmetic("+", sum, integer(1)), sum)
        : arithmetic("+", sum, ite(when, integer(1), integer(0))),
    integer(0),
  );
