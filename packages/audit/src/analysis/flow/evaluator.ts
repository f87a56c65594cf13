// What each expression may be. A variable is everything that is assigned to it, except by
// assignments that can only run after the read.
import {
  isBuiltin,
  Scope,
  type Binding,
  type CallExpression,
  type Expression,
  type Member,
  type Name,
  type Value,
} from "../model.js";
import { ANY, NONE } from "../summary.js";
import type { Walker } from "../walk/walker.js";
import { Exhausted, type Budget } from "./budget.js";
import { factsOf, isReadAlready } from "./builtins.js";
import { Members } from "./members.js";
import { seenBy } from "./order.js";
import { union } from "./union.js";

const MAX_DEPTH = 1000;

export function bindingOf(name: Name): Binding | null {
  return name.binding === undefined
    ? (name.binding = Scope.find(name.scope, name.name) ?? null)
    : name.binding;
}

/** Unwinds a chain of aliases that would overflow the stack. */
class TooDeep extends Error {}

export class Evaluator {
  readonly w: Walker;
  readonly budget: Budget;
  readonly #result: (evaluator: Evaluator, call: CallExpression) => readonly Value[];
  #epoch = 0;
  /** The unfinished evaluations, outermost first. */
  readonly #active: (Binding | CallExpression)[] = [];
  /** The shallowest unfinished evaluation that the current one has run into. */
  #loop = Infinity;
  readonly #members: Members;

  constructor(
    w: Walker,
    result: (evaluator: Evaluator, call: CallExpression) => readonly Value[],
    budget: Budget,
  ) {
    this.w = w;
    this.budget = budget;
    this.#members = new Members(this, w, budget);
    this.#result = result;
  }

  /** Forgets all results, after members have been added. */
  reset(): void {
    this.#epoch++;
    this.#members.reset();
  }

  union(a: readonly Value[], b: readonly Value[]): readonly Value[] {
    if (b.length === 0) return a;
    // Comparing two references is far cheaper than the other steps.
    this.budget.spend(1 + ((a.length * b.length) >> 5));
    return union(a, b);
  }

  isFinal(binding: Binding): boolean {
    return binding.epoch === this.#epoch;
  }

  values(expression: Expression | undefined): readonly Value[] {
    const values = this.#values(expression);
    // The caller does something with each.
    this.budget.spend(1 + values.length);
    return values;
  }

  #values(expression: Expression | undefined): readonly Value[] {
    switch (expression?.is) {
      case "name": {
        const binding = bindingOf(expression);
        return binding ? this.of(seenBy(expression, binding)) : this.global(expression.name);
      }
      case "member": {
        const objects = this.values(expression.object);
        return objects.length === 0 ? NONE : this.members(objects, this.key(expression.key));
      }
      case "call":
        return this.#remembered(expression);
      case "known":
        return expression.values;
      case "bound":
        return this.of(expression.binding);
      case "this":
        return expression.unit.home ? this.of(expression.unit.home) : expression.unit.alone;
      case "either":
        return this.union(this.values(expression.left), this.values(expression.right));
      case "namespaces":
        return this.#namespaces(this.values(expression.of));
      default:
        return NONE;
    }
  }

  of(binding: Binding | undefined): readonly Value[] {
    return !binding || binding.sources === NONE ? NONE : this.#remembered(binding);
  }

  #namespaces(values: readonly Value[]): readonly Value[] {
    return values.length === 0 ? NONE : values.filter((value) => this.isNamespace(value));
  }

  all(expressions: readonly (Expression | undefined)[]): readonly Value[] {
    if (expressions.length === 1) return this.values(expressions[0]);
    let found: readonly Value[] = NONE;
    for (const expression of expressions) found = this.union(found, this.values(expression));
    return found;
  }

  isNamespace(value: Value): boolean {
    if (value === this.w.exports || value === this.w.module) return true;
    if (!isBuiltin(value)) return false;
    const { match, special } = factsOf(value);
    return (
      match.kind === "namespace" ||
      special === "require" ||
      (match.kind === "data" && !isReadAlready(value))
    );
  }

  /** The text of an expression that is certainly one text. */
  text(expression: Expression | undefined, depth = 0): string | undefined {
    if (expression?.is === "text") return expression.text;
    if (depth > 8) return undefined;
    this.budget.spend(1);
    if (expression?.is === "concat") {
      const left = this.text(expression.left, depth + 1);
      const right = left === undefined ? undefined : this.text(expression.right, depth + 1);
      return right === undefined || `${left}${right}`.length > 10_000
        ? undefined
        : `${left}${right}`;
    }
    const binding = expression?.is === "name" ? bindingOf(expression) : null;
    return binding?.sources.length === 1 && !binding.isParameter
      ? this.text(binding.sources[0], depth + 1)
      : undefined;
  }

  key(key: Member["key"]): string {
    return typeof key === "string" ? key : (this.text(key) ?? (isSymbol(key) ? "(symbol)" : ANY));
  }

  members(objects: readonly Value[], key: string): readonly Value[] {
    return this.#members.of(objects, key);
  }

  global(name: string): readonly Value[] {
    return this.#members.global(name);
  }

  #remembered(memo: Binding | CallExpression): readonly Value[] {
    this.budget.spend(1);
    if (memo.epoch === this.#epoch) return memo.values;
    return this.#active.length > 0 ? this.#evaluate(memo) : this.#fromFarEnd(memo);
  }

  /** Where a chain is too long for the stack, evaluates its far end first and then tries again. */
  #fromFarEnd(first: Binding | CallExpression): readonly Value[] {
    let postponed: (Binding | CallExpression)[] | undefined;
    for (let memo = first; ;) {
      try {
        const values = this.#evaluate(memo);
        const next = postponed?.pop();
        if (!next) return values;
        memo = next;
      } catch (error) {
        if (!(error instanceof TooDeep)) throw error;
        (postponed ??= []).push(memo);
        for (memo of this.#active.splice(0)) memo.active = 0;
        this.#loop = Infinity;
        // A ring has no far end.
        if (postponed.includes(memo)) throw new Exhausted();
      }
    }
  }

  #evaluate(memo: Binding | CallExpression): readonly Value[] {
    if (memo.active > 0) {
      this.#loop = Math.min(this.#loop, memo.active);
      return NONE;
    }
    if (this.#active.length >= MAX_DEPTH) throw new TooDeep();
    const outer = this.#loop;
    this.#loop = Infinity;
    const own = (memo.active = this.#active.push(memo));
    const values = memo.is === "call" ? this.#result(this, memo) : kept(this.all(memo.sources));
    memo.active = 0;
    this.#active.pop();
    // A result that met an unfinished one is partial. It is tried again, but only a few times.
    const isWhole = this.#loop >= own;
    if (isWhole || ++memo.tries > 2) {
      memo.values = values;
      memo.epoch = this.#epoch;
      memo.tries = 0;
    }
    this.#loop = isWhole ? outer : Math.min(outer, this.#loop);
    return values;
  }
}

/** `Symbol.for(…)`, `Symbol.iterator` and constants that hold one. No built-in that does I/O has such a key. */
function isSymbol(expression: Expression | undefined, depth = 0): boolean {
  if (depth > 4) return false;
  if (expression?.is === "call") return isSymbol(expression.callee, depth + 1);
  if (expression?.is === "member") return isSymbol(expression.object, depth + 1);
  if (expression?.is !== "name") return false;
  const binding = bindingOf(expression);
  // Jest's build rebinds the name to the same thing.
  return (
    expression.name === "Symbol" ||
    (binding?.sources.length === 1 &&
      !binding.isParameter &&
      isSymbol(binding.sources[0], depth + 1))
  );
}

const isSpent = (value: Value): boolean => isBuiltin(value) && isReadAlready(value);

function kept(values: readonly Value[]): readonly Value[] {
  return values.some(isSpent) ? values.filter((value) => !isSpent(value)) : values;
}
