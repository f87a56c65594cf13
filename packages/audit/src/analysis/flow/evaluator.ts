// What each expression may be. The order of statements is ignored, so a variable is everything that
// is ever assigned to it.
import { INTERESTING_GLOBALS } from "../../knowledge/index.js";
import {
  External,
  known,
  Scope,
  Unit,
  type Binding,
  type Call,
  type Expression,
  type Member,
  type Memo,
  type Name,
  type Value,
} from "../model.js";
import { ANY } from "../summary.js";
import type { Walker } from "../walk/walker.js";
import { factsOf, GLOBAL_NAMES, isReadAlready, stepOf } from "./builtins.js";

export const NONE: readonly Value[] = [];
/** More values than this are put in one bag. */
const MAX_VALUES = 24;
/** Longer paths into an import are cut short, which stands for all that is below. */
const MAX_PATH = 6;
const MAX_DEPTH = 1500;
const FOLLOWED_GLOBALS = new Set([
  ...INTERESTING_GLOBALS,
  "Object",
  "Promise",
  "Reflect",
  "Function",
  "eval",
  "process",
]);

export const isBuiltin = (value: Value): value is External & { from: "builtin" } =>
  value instanceof External && value.from === "builtin";

export function bindingOf(name: Name): Binding | null {
  return name.binding === undefined
    ? (name.binding = Scope.find(name.scope, name.name) ?? null)
    : name.binding;
}

export class Evaluator {
  readonly w: Walker;
  readonly #result: (evaluator: Evaluator, call: Call) => readonly Value[];
  #epoch = 0;
  #depth = 0;
  /** The shallowest unfinished evaluation that the current one has run into. */
  #loop = Infinity;
  readonly #looking = new Set<Unit>();
  readonly #bags = new Map<Unit, Unit>();

  constructor(w: Walker, result: (evaluator: Evaluator, call: Call) => readonly Value[]) {
    this.w = w;
    this.#result = result;
  }

  /** Forgets all results, after members have been added. */
  reset(): void {
    this.#epoch++;
  }

  values(expression: Expression | undefined): readonly Value[] {
    switch (expression?.is) {
      case "name": {
        const binding = bindingOf(expression);
        return binding ? this.#bound(binding) : this.#global(expression.name);
      }
      case "member": {
        const objects = this.values(expression.object);
        return objects.length === 0 ? NONE : this.members(objects, this.key(expression.key));
      }
      case "call":
        return this.#remember(expression.memo, () => this.#result(this, expression));
      case "known":
        return expression.values;
      case "bound":
        return this.#bound(expression.binding);
      case "this":
        return expression.unit.home ? this.#stored(expression.unit.home) : [expression.unit];
      case "either":
        return this.union(this.values(expression.left), this.values(expression.right));
      case "namespaces":
        return this.values(expression.of).filter((value) => this.isNamespace(value));
      default:
        return NONE;
    }
  }

  all(expressions: readonly (Expression | undefined)[]): readonly Value[] {
    if (expressions.length === 1) return this.values(expressions[0]);
    let found = NONE;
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

  union(a: readonly Value[], b: readonly Value[]): readonly Value[] {
    if (a.length === 0 || a === b) return b;
    const added = b.length === 0 ? b : b.filter((value) => !a.includes(value));
    if (added.length === 0) return a;
    const both = [...a, ...added];
    const others = both.length > MAX_VALUES ? both.filter((value) => !isBuiltin(value)) : NONE;
    if (others.length <= MAX_VALUES) return both;
    const bag = new Unit("bag", undefined);
    bag.add(ANY, { is: "known", start: 0, values: others });
    return [...both.filter(isBuiltin), bag];
  }

  /** The text of an expression that is certainly one text. */
  text(expression: Expression | undefined, depth = 0): string | undefined {
    if (expression?.is === "text") return expression.text;
    if (depth > 8) return undefined;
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
    let found = NONE;
    for (const object of objects)
      found = this.union(
        found,
        object instanceof Unit ? this.#ofUnit(object, key) : this.#ofExternal(object, key),
      );
    return found;
  }

  #ofExternal(object: External, key: string): readonly Value[] {
    if (object.from !== "builtin")
      return [key === "prototype" || object.path.length >= MAX_PATH ? object : object.child(key)];
    const step = stepOf(object, key);
    if (step === "nowhere") return NONE;
    const next =
      step === "same"
        ? object
        : step === "down"
          ? object.child(key)
          : this.w.root("builtin", step.root);
    return factsOf(next).matters ? [next] : NONE;
  }

  #ofUnit(unit: Unit, key: string): readonly Value[] {
    const { members, kind } = unit;
    if (unit === this.w.module && key === "require") return [this.w.root("builtin", "require")];
    if (kind !== "object" && kind !== "bag") {
      if (key === "prototype") return [unit];
      if (key === "constructor" && kind === "function" && !members) return this.#global("Function");
    }
    const own = members?.get(key);
    if (kind === "bag" && !own) return key === "length" ? NONE : [unit];
    if (key === ANY) return members || unit.bases.length > 0 ? [this.#bagOf(unit)] : NONE;

    const computed = members?.get(ANY);
    const getter = members?.get(`get ${key}`);
    let found = own ? this.#stored(own) : computed ? this.#stored(computed) : NONE;
    if (getter) found = this.union(found, this.all(getter));
    if (unit.bases.length === 0 || (own && kind === "class") || this.#looking.has(unit))
      return found;
    this.#looking.add(unit);
    found = this.union(found, this.members(this.#stored(unit.bases), key));
    this.#looking.delete(unit);
    return found;
  }

  /** Any one member of a unit. */
  #bagOf(unit: Unit): Unit {
    const bag = this.#bags.get(unit) ?? new Unit("bag", undefined);
    if (!bag.members) bag.add(ANY, known(unit, 0));
    this.#bags.set(unit, bag);
    return bag;
  }

  readonly #memos = new Map<readonly Expression[], Memo>();

  #stored(expressions: readonly Expression[]): readonly Value[] {
    const [only] = expressions;
    if (expressions.length === 1 && only?.is === "known") return only.values;
    const memo = this.#memos.get(expressions) ?? {
      values: undefined,
      epoch: -1,
      active: 0,
      tries: 0,
    };
    this.#memos.set(expressions, memo);
    return this.#remember(memo, () => kept(this.all(expressions)));
  }

  returned(unit: Unit): readonly Value[] {
    return unit.returns.length === 0 ? NONE : this.#stored(unit.returns);
  }

  #bound(binding: Binding): readonly Value[] {
    if (binding.epoch === this.#epoch && binding.values) return binding.values;
    return binding.sources.length === 0
      ? NONE
      : this.#remember(binding, () => kept(this.all(binding.sources)));
  }

  #remember(memo: Memo, compute: () => readonly Value[]): readonly Value[] {
    if (memo.epoch === this.#epoch && memo.values) return memo.values;
    if (memo.active > 0) {
      this.#loop = Math.min(this.#loop, memo.active);
      return NONE;
    }
    if (this.#depth >= MAX_DEPTH) throw new RangeError(`a chain of more than ${MAX_DEPTH} aliases`);
    const outer = this.#loop;
    this.#loop = Infinity;
    const own = (memo.active = ++this.#depth);
    const values = compute();
    memo.active = 0;
    this.#depth--;
    // A result that met an unfinished one is partial. It is tried again, but only a few times.
    const isWhole = this.#loop >= own;
    if (isWhole || ++memo.tries > 2) Object.assign(memo, { values, epoch: this.#epoch, tries: 0 });
    this.#loop = isWhole ? outer : Math.min(outer, this.#loop);
    return values;
  }

  #global(name: string): readonly Value[] {
    const { w } = this;
    if (name === "require" || name === "__non_webpack_require__")
      return [w.root("builtin", "require")];
    if (name === "module") return [w.module];
    if (name === "exports") return [w.exports];
    if (GLOBAL_NAMES.has(name)) return [w.root("builtin", "globalThis")];
    return FOLLOWED_GLOBALS.has(name)
      ? this.#ofExternal(w.root("builtin", "globalThis"), name)
      : NONE;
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

function kept(values: readonly Value[]): readonly Value[] {
  const isSpent = (value: Value): boolean => isBuiltin(value) && isReadAlready(value);
  return values.some(isSpent) ? values.filter((value) => !isSpent(value)) : values;
}
