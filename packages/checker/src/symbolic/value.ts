import { sharing } from "./sharing.js";
import { FALSE, integer, type Sort, type Term } from "./term.js";

/** The spec leaves the fragment that can be translated. */
export class Untranslatable extends Error {
  /** The innermost expression at fault. */
  reference: bigint | undefined;
}

/** A Quint value whose integers and Booleans are terms. A string is a number that stands for it. */
export type Value =
  Scalar | Product | Sum | ListValue | SetValue | MapValue | Operator | Action | typeof NONE;

/** The result of a failed `get`. It may pass for anything, as a proof shows that nothing fails. */
export const NONE = { kind: "none" } as const;

export interface Scalar {
  readonly kind: "bool" | "int" | "str";
  readonly term: Term;
}

/** A tuple's fields are named 1, 2 and so on. */
export interface Product {
  readonly kind: "record" | "tuple";
  readonly fields: ReadonlyMap<string, Value>;
}

/** Exactly one `when` holds. */
export interface Sum {
  readonly kind: "sum";
  readonly variants: ReadonlyMap<string, { readonly when: Term; readonly payload: Value }>;
}

/** The items past `length` mean nothing. */
export interface ListValue {
  readonly kind: "list";
  readonly length: Term;
  readonly items: readonly Value[];
}

/** A candidate, which is in its set where `when` holds. */
export interface Member {
  readonly when: Term;
  readonly element: Value;
}

/** Stands for `element` at each value of `bound` for which `when` holds. */
export interface Family extends Member {
  readonly bound: readonly Term[];
}

export interface SetValue {
  readonly kind: "set";
  readonly has: (element: Value) => Term;
  /** All the elements, perhaps with repeats. `declare` makes their variables. */
  readonly families: (declare: (sort: Sort) => Term) => readonly Family[];
  /** All the candidates, if they were listed while terms were shared. */
  readonly members?: readonly Member[];
  /** For a set of sets or maps, whose elements no variable can range over. See `pick`. */
  readonly pick?: (name: string, args: readonly Term[]) => Member;
}

export interface MapValue {
  readonly kind: "map";
  readonly keys: SetValue;
  /** Each of `keys.members`, with its value. */
  readonly entries?: readonly (Member & { readonly item: Value })[];
  /** Means nothing outside `keys`. */
  readonly at: (key: Value) => Value;
}

/** A condition under which Quint's evaluator would stop with an error. */
export interface Fault {
  readonly when: Term;
  readonly what: string;
  /** It would not stop, but the language does not say what the result is. */
  readonly isAmbiguous?: boolean;
  readonly reference: bigint;
}

/** Collects faults. Undefined where they have been collected already. */
export type Faults = Fault[] | undefined;

export interface Operator {
  readonly kind: "operator";
  readonly call: (args: readonly Value[], faults: Faults) => Value;
}

/** One way through an action. Its picks are unknowns. */
export interface Branch {
  readonly when: Term;
  readonly next: ReadonlyMap<string, Value>;
  readonly picks: readonly (readonly [name: string, value: Value])[];
  /** The alternatives of `any` that it takes, outermost first. */
  readonly route: readonly { readonly name: string | undefined; readonly reference: bigint }[];
}

export interface Action {
  readonly kind: "action";
  readonly branches: readonly Branch[];
}

export const bool = (term: Term): Scalar => ({ kind: "bool", term });
export const int = (term: Term): Scalar => ({ kind: "int", term });
export const tuple = (items: readonly Value[]): Product => ({
  kind: "tuple",
  fields: new Map(items.map((item, index) => [String(index + 1), item])),
});

export function mismatch(wanted: string, value: Value): never {
  throw new Untranslatable(
    value.kind === "action"
      ? "an action in this position"
      : `a value of kind ${value.kind} in place of ${wanted}`,
  );
}

export function asBool(value: Value): Term {
  if (value.kind === "none") return FALSE;
  return value.kind === "bool" ? value.term : mismatch("a Boolean", value);
}

export function asInt(value: Value): Term {
  if (value.kind === "none") return integer(0);
  return value.kind === "int" ? value.term : mismatch("an integer", value);
}

const EMPTY: SetValue = { kind: "set", has: () => FALSE, families: () => [] };

const empty = (): SetValue => (sharing() ? { ...EMPTY, members: [] } : EMPTY);

export function asSet(value: Value): SetValue {
  if (value.kind === "none") return empty();
  return value.kind === "set" ? value : mismatch("a set", value);
}

export function asList(value: Value): ListValue {
  if (value.kind === "none") return { kind: "list", length: integer(0), items: [] };
  return value.kind === "list" ? value : mismatch("a list", value);
}

export function asMap(value: Value): MapValue {
  if (value.kind === "none") return { kind: "map", keys: empty(), at: () => NONE };
  return value.kind === "map" ? value : mismatch("a map", value);
}

export function field(value: Value, name: string): Value {
  if (value.kind === "none") return NONE;
  return ("fields" in value && value.fields.get(name)) || mismatch(`one with field ${name}`, value);
}
