// Every global and member name that a file spells, and what may load a module. No value is followed.
import { bindingOf, type Evaluator } from "../flow/evaluator.js";
import {
  Unit,
  type Binding,
  type CallExpression,
  type Expression,
  type External,
} from "../model.js";

export interface Spot {
  readonly start: number;
  readonly unit: Unit;
}

/** A variable, a member name, or an expression. */
type Holder = Binding | Expression | string;

const LOADERS = ["require", "__non_webpack_require__", "getBuiltinModule", "createRequire"];
/** All that `createRequire` accepts. */
const ABSOLUTE = /^([/\\]|file:|[a-z]:[/\\])/i;
/** Methods that give or run the function that they are called on. */
const BORROWS = new Set(["bind", "call", "apply", "default"]);

export function listAt<K, V>(map: Map<K, V[]>, key: K): V[] {
  let list = map.get(key);
  if (!list) map.set(key, (list = []));
  return list;
}

export class Spellings {
  readonly globals = new Map<string, Spot[]>();
  readonly keys = new Map<string, Spot[]>();
  /** What `import` declarations and the like refer to. */
  readonly outside = new Map<External, Spot[]>();
  /** Whether it speaks of `import.meta`. */
  hasMeta = false;
  readonly #e: Evaluator;
  readonly #seen = new Set<Expression | Binding | Unit>();
  /** Where each holder's value may go next. */
  readonly #flows = new Map<Holder, Holder[]>();
  readonly #loaders = new Set<Holder>(LOADERS);
  readonly #queue: [Expression, Unit][] = [];

  constructor(e: Evaluator) {
    const { w } = (this.#e = e);
    for (const { expression, unit } of w.sites) this.#meet(expression, unit);
    for (const { call, unit } of w.calls) this.#meet(call, unit);
    for (const { key, value, unit } of w.stores) this.#meet(value, unit, e.key(key));
    // Both grow while they are walked.
    for (const [expression, unit] of this.#queue) this.#visit(expression, unit);
    for (const holder of this.#loaders)
      for (const next of this.#flows.get(holder) ?? []) this.#loaders.add(next);
  }

  mayLoad({ callee }: CallExpression): boolean {
    return callee !== undefined && this.#loaders.has(callee);
  }

  #flow(from: Holder, to: Holder): void {
    listAt(this.#flows, from).push(to);
  }

  #isNew(item: Expression | Binding | Unit): boolean {
    return this.#seen.size < this.#seen.add(item).size;
  }

  #meet(expression: Expression | undefined, unit: Unit, to?: Holder): void {
    if (!expression) return;
    if (to !== undefined) this.#flow(expression, to);
    if (this.#isNew(expression)) this.#queue.push([expression, unit]);
  }

  #binding(binding: Binding | undefined, unit: Unit, to: Holder): void {
    if (!binding) return;
    this.#flow(binding, to);
    if (this.#isNew(binding))
      for (const source of binding.sources) this.#meet(source, unit, binding);
  }

  #key(key: string, expression: Expression, unit: Unit): void {
    listAt(this.keys, key).push({ start: expression.start, unit });
    this.#flow(key, expression);
  }

  #visit(expression: Expression, unit: Unit): void {
    const { start } = expression;
    switch (expression.is) {
      case "name": {
        const binding = bindingOf(expression);
        if (binding) return this.#binding(binding, unit, expression);
        listAt(this.globals, expression.name).push({ start, unit });
        return this.#flow(expression.name, expression);
      }
      case "member": {
        const key = this.#e.key(expression.key);
        this.#meet(expression.object, unit, BORROWS.has(key) ? expression : undefined);
        return this.#key(key, expression, unit);
      }
      case "call":
        return this.#call(expression, unit);
      case "known":
        for (const value of expression.values) {
          if (value instanceof Unit) this.#unit(value, unit, expression);
          else if (value.from === "builtin" && /^(require|import)$/.test(value.root))
            this.#loaders.add(expression);
          else listAt(this.outside, value).push({ start, unit });
        }
        return;
      case "bound":
        return this.#binding(expression.binding, unit, expression);
      case "either":
        this.#meet(expression.left, unit, expression);
        return this.#meet(expression.right, unit, expression);
      case "namespaces":
        return this.#meet(expression.of, unit, expression);
      default:
    }
  }

  #unit(value: Unit, unit: Unit, expression: Expression): void {
    this.hasMeta ||= value === this.#e.w.module;
    this.#binding(value.returns, value, expression);
    if (this.#isNew(value))
      for (const [key, member] of value.members ?? []) this.#binding(member, unit, key);
  }

  #call(call: CallExpression, unit: Unit): void {
    const { callee, args } = call;
    const name = callee?.is === "name" ? callee.name : callee?.is === "member" && callee.key;
    // What `require("x")` gives is no loader. What `createRequire(…)` or `wrap(require)` gives may be.
    const text = this.#e.text(args[0]);
    const isLoad = text !== undefined && !ABSOLUTE.test(text);
    this.#meet(callee, unit, isLoad ? undefined : call);
    for (const argument of args) this.#meet(argument, unit, call);
    // `Reflect.get(object, key)`.
    if (name === "get" && args.length > 1) this.#key(this.#e.key(args[1]), call, unit);
  }
}
