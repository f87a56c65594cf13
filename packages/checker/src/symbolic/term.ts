export type Sort = "bool" | "int";
export type Operator = "and" | "or" | "not" | "ite" | "=" | "<=" | "+" | "-" | "*" | "div" | "mod";

/** A first-order formula or an integer. A symbol that no `exists` binds is an unknown. */
export type Term = { readonly sort: Sort } & (
  | { readonly kind: "literal"; readonly value: boolean | bigint }
  | { readonly kind: "symbol"; readonly name: string; readonly args: readonly Term[] }
  | { readonly kind: Operator; readonly args: readonly Term[] }
  | { readonly kind: "exists"; readonly bound: readonly Term[]; readonly body: Term }
);

export const TRUE: Term = { kind: "literal", sort: "bool", value: true };
export const FALSE: Term = { kind: "literal", sort: "bool", value: false };

export const truth = (value: boolean): Term => (value ? TRUE : FALSE);
export const integer = (value: bigint | number): Term => ({
  kind: "literal",
  sort: "int",
  value: BigInt(value),
});
export const symbol = (name: string, sort: Sort, args: readonly Term[] = []): Term => ({
  kind: "symbol",
  sort,
  name,
  args,
});

export function numberOf(term: Term): bigint | undefined {
  return term.kind === "literal" && typeof term.value === "bigint" ? term.value : undefined;
}

function junction(kind: "and" | "or", unit: Term, zero: Term, terms: readonly Term[]): Term {
  const args = new Set<Term>();
  for (const term of terms) {
    if (term === zero) return zero;
    if (term.kind === kind) for (const arg of term.args) args.add(arg);
    else if (term !== unit) args.add(term);
  }
  const [first = unit] = args;
  return args.size > 1 ? { kind, sort: "bool", args: [...args] } : first;
}

export const every = (terms: readonly Term[]): Term => junction("and", TRUE, FALSE, terms);
export const some = (terms: readonly Term[]): Term => junction("or", FALSE, TRUE, terms);
export const and = (...terms: Term[]): Term => every(terms);
export const or = (...terms: Term[]): Term => some(terms);

export function not(term: Term): Term {
  if (term.kind === "literal") return truth(term === FALSE);
  return (term.kind === "not" && term.args[0]) || { kind: "not", sort: "bool", args: [term] };
}

export function ite(condition: Term, yes: Term, no: Term): Term {
  if (condition === TRUE || yes === no) return yes;
  if (condition === FALSE) return no;
  if (no === FALSE) return and(condition, yes);
  if (yes === FALSE) return and(not(condition), no);
  return { kind: "ite", sort: yes.sort, args: [condition, yes, no] };
}

export function same(a: Term, b: Term): Term {
  if (a === b) return TRUE;
  if (a.kind === "literal" && b.kind === "literal") return truth(a.value === b.value);
  return { kind: "=", sort: "bool", args: [a, b] };
}

export function atMost(a: Term, b: Term): Term {
  const [x, y] = [numberOf(a), numberOf(b)];
  if (x !== undefined && y !== undefined) return truth(x <= y);
  return { kind: "<=", sort: "bool", args: [a, b] };
}

/** `div` and `mod` are SMT-LIB's, whose remainder is never negative. */
export function arithmetic(kind: "+" | "-" | "*" | "div" | "mod", a: Term, b: Term): Term {
  const [x, y] = [numberOf(a), numberOf(b)];
  if (x !== undefined && y !== undefined) {
    if (kind === "+") return integer(x + y);
    if (kind === "-") return integer(x - y);
    if (kind === "*") return integer(x * y);
    if (x >= 0n && y !== 0n) return integer(kind === "div" ? x / y : x % y);
  }
  return { kind, sort: "int", args: [a, b] };
}
