import { at } from "../at.js";
import { arithmetic, atMost, fromCases, ite, same } from "./integers.js";
import { spend } from "./sharing.js";
import { every, not, some, symbol, type Sort, type Term } from "./term.js";

let count = 0;

/** No two variables share a name, so a substitution cannot capture one. */
export const variable = (sort: Sort): Term => symbol(`?${count++}`, sort);

/** Drops each variable that the body equates with a term: Z3 would have to guess its value. */
export function exists(bound: readonly Term[], body: Term): Term {
  if (bound.length === 0 || body.kind === "literal") return body;
  if (body.kind === "or") return some(body.args.map((arg) => exists(bound, arg)));
  for (const part of body.kind === "and" ? body.args : [body]) {
    if (part.kind !== "=") continue;
    for (const side of [0, 1]) {
      const [name, value] = [at(part.args, side), at(part.args, 1 - side)];
      if (!bound.includes(name) || mentions(value, name)) continue;
      return exists(
        bound.filter((other) => other !== name),
        substitute(body, new Map([[name, value]])),
      );
    }
  }
  const used = bound.filter((name) => mentions(body, name));
  return used.length === 0 ? body : { kind: "exists", sort: "bool", bound: used, body };
}

export function children(term: Term): readonly Term[] {
  if (term.kind === "literal") return [];
  return term.kind === "exists" ? [term.body] : term.args;
}

function mentions(term: Term, name: Term, seen = new Set<Term>()): boolean {
  if (term === name) return true;
  if (seen.has(term)) return false;
  seen.add(term);
  spend(1);
  return children(term).some((child) => mentions(child, name, seen));
}

export function substitute(term: Term, done: Map<Term, Term>): Term {
  let result = done.get(term);
  if (result === undefined) {
    const before = children(term);
    const after = before.map((child) => substitute(child, done));
    result = after.every((child, index) => child === before[index]) ? term : rebuild(term, after);
    done.set(term, result);
  }
  return result;
}

function rebuild(term: Term, args: readonly Term[]): Term {
  switch (term.kind) {
    case "literal":
      return term;
    case "symbol":
      return symbol(term.name, term.sort, args);
    case "exists":
      return exists(term.bound, at(args, 0));
    case "cases":
      return fromCases(args.map((when, index) => [when, at(term.values, index)]));
    case "and":
      return every(args);
    case "or":
      return some(args);
    case "not":
      return not(at(args, 0));
    case "ite":
      return ite(at(args, 0), at(args, 1), at(args, 2));
    case "=":
      return same(at(args, 0), at(args, 1));
    case "<=":
      return atMost(at(args, 0), at(args, 1));
    default:
      return arithmetic(term.kind, at(args, 0), at(args, 1));
  }
}

/** Whether two terms differ at most in the names of their bound variables. */
export function isAlike(a: Term, b: Term, names: ReadonlyMap<Term, Term> = new Map()): boolean {
  if (names.has(a) || [...names.values()].includes(b)) return names.get(a) === b;
  if (a.kind !== b.kind || a.sort !== b.sort) return false;
  if (a.kind === "literal" && b.kind === "literal") return a.value === b.value;
  if (a.kind === "symbol" && b.kind === "symbol" && a.name !== b.name) return false;
  if (a.kind === "exists" && b.kind === "exists") {
    if (a.bound.length !== b.bound.length) return false;
    const pairs = a.bound.map((name, index) => [name, at(b.bound, index)] as const);
    return (
      pairs.every(([x, y]) => x.sort === y.sort) &&
      isAlike(a.body, b.body, new Map([...names, ...pairs]))
    );
  }
  const [left, right] = [children(a), children(b)];
  return (
    left.length === right.length &&
    left.every((child, index) => isAlike(child, at(right, index), names))
  );
}

/** How often quantifiers change kind in a hypothesis, counting from its first "for all". */
export function alternations(term: Term, isPositive = true, inside?: "all" | "some"): number {
  if (term.kind === "exists") {
    const kind = isPositive ? inside && "some" : "all";
    return (
      Number(inside !== undefined && kind !== inside) + alternations(term.body, isPositive, kind)
    );
  }
  const signs =
    term.kind === "and" || term.kind === "or"
      ? [isPositive]
      : term.kind === "not"
        ? [!isPositive]
        : [true, false];
  return children(term).reduce(
    (most, child) => Math.max(most, ...signs.map((sign) => alternations(child, sign, inside))),
    0,
  );
}
