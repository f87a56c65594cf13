// What each expression may be. The order of statements is ignored, so a variable is everything that
// is ever assigned to it.
import { INTERESTING_GLOBALS } from "../../knowledge/index.js";
import {
  isBuiltin,
  known,
  Scope,
  Unit,
  type Binding,
  type Call,
  type Expression,
  type External,
  type Member,
  type Name,
  type Value,
} from "../model.js";
import { ANY, NONE } from "../summary.js";
import type { Walker } from "../walk/walker.js";
import { factsOf, GLOBAL_NAMES, isReadAlready, stepOf } from "./builtins.js";
import { union } from "./union.js";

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
  readonly #globals = new Map<string, readonly Value[]>();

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
        return binding ? this.of(binding) : this.#global(expression.name);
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
        return union(this.values(expression.left), this.values(expression.right));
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
    for (const expression of expressions) found = union(found, this.values(expression));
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
    let found: readonly Value[] = NONE;
    for (const object of objects)
      found = union(
        found,
        object instanceof Unit ? this.#ofUnit(object, key) : this.#ofExternal(object, key),
      );
    return found;
  }

  #ofExternal(object: External, key: string): readonly Value[] {
    if (object.from !== "builtin")
      return (key === "prototype" || object.path.length >= MAX_PATH ? object : object.child(key))
        .alone;
    const step = stepOf(object, key);
    if (step === "nowhere") return NONE;
    const next =
      step === "same"
        ? object
        : step === "down"
          ? object.child(key)
          : this.w.root("builtin", step.root);
    return factsOf(next).matters ? next.alone : NONE;
  }

  #ofUnit(unit: Unit, key: string): readonly Value[] {
    const { members, kind } = unit;
    if (unit === this.w.module && key === "require") return this.#global("require");
    if (unit === this.w.module && key === "env" && this.w.isModule)
      return this.w.root("builtin", "import.meta").child("env").alone;
    if (kind !== "object" && kind !== "bag") {
      if (key === "prototype") return unit.alone;
      if (key === "constructor" && kind === "function" && !members && unit.wraps === NONE)
        return this.#global("Function");
    }
    const own = members?.get(key);
    if (kind === "bag" && !own) return key === "length" ? NONE : unit.alone;
    if (key === ANY)
      return members || unit.bases || unit.wraps !== NONE ? this.#bagOf(unit).alone : NONE;

    let found = this.of(own ?? members?.get(ANY));
    if (own && unit.hasGetters) found = union(found, this.of(members?.get(`get ${key}`)));
    if (!unit.bases || (own && kind === "class") || this.#looking.has(unit)) return found;
    this.#looking.add(unit);
    found = union(found, this.members(this.of(unit.bases), key));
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

  #remembered(memo: Binding | Call): readonly Value[] {
    return memo.epoch === this.#epoch ? memo.values : this.#evaluate(memo);
  }

  #evaluate(memo: Binding | Call): readonly Value[] {
    if (memo.active > 0) {
      this.#loop = Math.min(this.#loop, memo.active);
      return NONE;
    }
    if (this.#depth >= MAX_DEPTH) throw new RangeError(`a chain of more than ${MAX_DEPTH} aliases`);
    const outer = this.#loop;
    this.#loop = Infinity;
    const own = (memo.active = ++this.#depth);
    const values = memo.is === "call" ? this.#result(this, memo) : kept(this.all(memo.sources));
    memo.active = 0;
    this.#depth--;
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

  #global(name: string): readonly Value[] {
    let values = this.#globals.get(name);
    if (!values) this.#globals.set(name, (values = this.#findGlobal(name)));
    return values;
  }

  #findGlobal(name: string): readonly Value[] {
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

const isSpent = (value: Value): boolean => isBuiltin(value) && isReadAlready(value);

function kept(values: readonly Value[]): readonly Value[] {
  return values.some(isSpent) ? values.filter((value) => !isSpent(value)) : values;
}
