import { sharing, spend } from "./sharing.js";

export type Sort = "bool" | "int";
export type Operator = "and" | "or" | "not" | "ite" | "=" | "<=" | "+" | "-" | "*" | "div" | "mod";

/**
 * A first-order formula or an integer. A symbol that no `exists` binds is an unknown. `cases` is
 * the one of its values whose argument holds: wherever the integer matters, exactly one does.
 */
export type Term = { readonly sort: Sort; id?: number; negation?: Term } & (
  | { readonly kind: "literal"; readonly value: boolean | bigint }
  | { readonly kind: "symbol"; readonly name: string; readonly args: readonly Term[] }
  | { readonly kind: Operator; readonly args: readonly Term[] }
  | { readonly kind: "cases"; readonly args: readonly Term[]; readonly values: readonly bigint[] }
  | { readonly kind: "exists"; readonly bound: readonly Term[]; readonly body: Term }
);

export const TRUE: Term = { kind: "literal", sort: "bool", value: true };
export const FALSE: Term = { kind: "literal", sort: "bool", value: false };

// Copying longer junctions into their parents would undo the sharing.
const MAX_FLATTENED = 8;
const WORK_OF_A_TERM = 8;

let count = 0;
export const idOf = (term: Term): number => (term.id ??= count++);

/** The one term of this form, while terms are shared. */
export function shared(term: Term & { args: readonly Term[] }, label: string = term.kind): Term {
  const table = sharing()?.terms;
  if (table === undefined) return term;
  const ids = term.args.map((arg) => (arg.kind === "literal" ? `#${arg.value}` : idOf(arg)));
  const key = `${label}(${ids.join()}`;
  const known = table.get(key) as Term | undefined;
  spend(known ? 1 : WORK_OF_A_TERM + ids.length);
  if (known === undefined) table.set(key, term);
  return known ?? term;
}

export const truth = (value: boolean): Term => (value ? TRUE : FALSE);
export const integer = (value: bigint | number): Term => ({
  kind: "literal",
  sort: "int",
  value: BigInt(value),
});
export const symbol = (name: string, sort: Sort, args: readonly Term[] = []): Term =>
  shared({ kind: "symbol", sort, name, args }, `$${name}`);

export function numberOf(term: Term): bigint | undefined {
  return term.kind === "literal" && typeof term.value === "bigint" ? term.value : undefined;
}

function junction(kind: "and" | "or", unit: Term, zero: Term, terms: readonly Term[]): Term {
  let only = unit;
  let isSeveral = false;
  for (const term of terms) {
    if (term === zero) return zero;
    if (only === unit) only = term;
    else if (term !== unit && term !== only) isSeveral = true;
  }
  if (!isSeveral) return only;
  const isShared = sharing() !== undefined;
  const parts = new Set<Term>();
  for (const term of terms) {
    if (term.kind === kind && (!isShared || term.args.length <= MAX_FLATTENED))
      for (const arg of term.args) parts.add(arg);
    else if (term !== unit) parts.add(term);
  }
  const args = [...parts];
  spend(1 + (args.length >> 2));
  if (!isShared) return { kind, sort: "bool", args };
  const isDenied = ({ negation }: Term): boolean => negation !== undefined && parts.has(negation);
  if (args.some(isDenied) || terms.some(isDenied)) return zero;
  return shared({ kind, sort: "bool", args: args.sort((a, b) => idOf(a) - idOf(b)) });
}

export const every = (terms: readonly Term[]): Term => junction("and", TRUE, FALSE, terms);
export const some = (terms: readonly Term[]): Term => junction("or", FALSE, TRUE, terms);
export const and = (...terms: Term[]): Term => every(terms);
export const or = (...terms: Term[]): Term => some(terms);

export function not(term: Term): Term {
  if (term.kind === "literal") return truth(term === FALSE);
  if (term.kind === "not" && term.args[0]) return term.args[0];
  const negation: Term = term.negation ?? { kind: "not", sort: "bool", args: [term] };
  if (sharing()) term.negation = negation;
  return negation;
}
