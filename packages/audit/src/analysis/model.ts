// A file reduced to what decides where a function or a built-in can end up.
import { NONE, type How, type Note, type Outside, type Ref, type UnitKind } from "./summary.js";

/** Remembers a result for as long as `epoch` is the evaluator's. */
export interface Memo {
  values: readonly Value[];
  epoch: number;
  /** How deep the evaluator was when it began on this, or 0. */
  active: number;
  tries: number;
}

export interface Order {
  /** The assignments made by the function that declares the variable, each with the offset from which it shows. */
  readonly writes: { readonly from: number; readonly source: number }[];
  last: number;
  /** The variable before the first of those, after the first, and so on. */
  versions: Binding[] | undefined;
}

/** A variable, a member or a function's result. */
export class Binding implements Memo {
  readonly is = "binding";
  values: readonly Value[] = NONE;
  epoch = -1;
  active = 0;
  tries = 0;
  /** Everything that is ever assigned to it. `undefined` is a value that is not followed. */
  sources: readonly (Expression | undefined)[] = NONE;
  isParameter = false;
  /** For a variable, the scope of the function that declares it. */
  owner: Scope | undefined;
  order: Order | undefined;

  /** Most get one source or none, and a first `push` would make room for seventeen. */
  add(source: Expression | undefined): this {
    if (this.sources === NONE) this.sources = [source];
    else (this.sources as (Expression | undefined)[]).push(source);
    if (this.order) this.order.versions = undefined;
    return this;
  }
}

/** What a function does with its `this`. */
export class Receiver {
  /** The members that it takes by name. */
  readonly keys = new Set<string>();
  /** Each `f` of an `f.call(this)`. */
  readonly lentTo: Expression[] = [];
  otherUses = 0;
}

export class Unit {
  readonly kind: UnitKind;
  readonly name: string | undefined;
  /** The list of just this unit. */
  readonly alone: readonly Value[] = [this];
  members: Map<string, Binding> | undefined;
  bases: Binding | undefined;
  returns: Binding | undefined;
  /** What `this` is inside it. */
  home: Binding | undefined;
  receiver: Receiver | undefined;
  /** Its one call is known, so what it returns goes nowhere else. */
  isCalledOnce = false;
  /** Where each parameter's arguments are collected. */
  parameters: readonly Binding[] = NONE;
  /** A compiler's helper that returns a module much as it came. */
  isInterop = false;
  /** The functions that a call was given, if this is what that call may have made of them. */
  wraps: readonly Value[] = NONE;
  /** Reading it runs it. */
  isGetter = false;
  hasGetters = false;
  escapes = false;

  constructor(kind: UnitKind, name: string | undefined) {
    this.kind = kind;
    this.name = name;
  }

  add(key: string, value: Expression): void {
    const known = (this.members ??= new Map()).get(key);
    if (known) known.add(value);
    else this.members.set(key, new Binding().add(value));
  }

  inherit(base: Expression): void {
    (this.bases ??= new Binding()).add(base);
  }

  give(value: Expression): void {
    (this.returns ??= new Binding()).add(value);
  }
}

export class External implements Outside {
  readonly from: Outside["from"];
  readonly root: string;
  readonly path: readonly string[];
  readonly alone: readonly Value[] = [this];
  /** Set once the summary has it. */
  ref: Ref | undefined;
  #children: Map<string, External> | undefined;

  constructor(from: Outside["from"], root: string, path: readonly string[] = []) {
    this.from = from;
    this.root = root;
    this.path = path;
  }

  /** The same object each time, so that sets of values can compare by identity. */
  child(key: string): External {
    let child = (this.#children ??= new Map<string, External>()).get(key);
    if (!child)
      this.#children.set(key, (child = new External(this.from, this.root, [...this.path, key])));
    return child;
  }
}

export type Value = Unit | External;

export const isBuiltin = (value: Value): value is External & { from: "builtin" } =>
  value instanceof External && value.from === "builtin";

export class Scope {
  readonly parent: Scope | undefined;
  /** Where `var` goes. */
  readonly hoisted: Scope;
  /** While a loop or the like is walked, where it starts: its parts do not run in the order written. */
  unorderedFrom = Infinity;
  #names: Map<string, Binding> | undefined;

  constructor(parent: Scope | undefined, isFunction: boolean) {
    this.parent = parent;
    this.hoisted = isFunction || !parent ? this : parent.hoisted;
  }

  declare(name: string): Binding {
    let binding = (this.#names ??= new Map<string, Binding>()).get(name);
    if (!binding) this.#names.set(name, (binding = new Binding()));
    binding.owner = this.hoisted;
    return binding;
  }

  static find(start: Scope, name: string): Binding | undefined {
    for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
      const binding = scope.#names?.get(name);
      if (binding) return binding;
    }
    return undefined;
  }
}

export interface Name {
  readonly is: "name";
  readonly start: number;
  readonly name: string;
  readonly scope: Scope;
  /** Looked up after the walk, when all declarations are known. `null` for a global. */
  binding: Binding | null | undefined;
}

export interface Member {
  readonly is: "member";
  readonly start: number;
  readonly object: Expression;
  /** A computed key may still turn out to be constant. */
  readonly key: string | Expression | undefined;
}

export interface CallExpression extends Memo {
  readonly is: "call";
  readonly start: number;
  readonly callee: Expression | undefined;
  readonly args: readonly (Expression | undefined)[];
  readonly isNew: boolean;
  /** The function whose parameters get the arguments, where that is plain to see. */
  into: { readonly unit: Unit; readonly skip: number; readonly isOnlyCall: boolean } | undefined;
  wrapper: Unit | undefined;
}

export type Expression =
  | Name
  | Member
  | CallExpression
  | { readonly is: "known"; readonly start: number; readonly values: readonly Value[] }
  | { readonly is: "bound"; readonly start: number; readonly binding: Binding }
  | { readonly is: "this"; readonly start: number; readonly unit: Unit }
  | { readonly is: "text"; readonly start: number; readonly text: string }
  | {
      readonly is: "either" | "concat";
      readonly start: number;
      readonly left: Expression;
      readonly right: Expression;
    }
  /** Only the modules and global objects among its values. */
  | { readonly is: "namespaces"; readonly start: number; readonly of: Expression };

export interface Site {
  readonly expression: Expression;
  readonly how: How;
  readonly unit: Unit;
}

export interface CallSite {
  readonly call: CallExpression;
  readonly unit: Unit;
}

export interface Store {
  readonly object: Expression | undefined;
  readonly key: Member["key"];
  readonly value: Expression;
  readonly unit: Unit;
  /** The objects that have been given the member. */
  placed: readonly Unit[];
}

export type Remark = Omit<Note, "line" | "column"> & {
  readonly start: number;
  readonly unit: Unit;
};

export function known(value: Value, start: number): Expression {
  return { is: "known", start, values: value.alone };
}

export function member(
  object: Expression | undefined,
  key: Member["key"],
  start: number,
): Expression | undefined {
  if (object && object.is !== "text") return { is: "member", start, object, key };
  // Even a literal leads to `Function`, in two steps.
  return key === "constructor" ? { is: "member", start, object: NOTHING, key } : undefined;
}

export function call(
  callee: Expression | undefined,
  args: CallExpression["args"],
  start: number,
  isNew = false,
): CallExpression {
  return {
    is: "call",
    start,
    callee,
    args,
    isNew,
    values: NONE,
    epoch: -1,
    active: 0,
    tries: 0,
    into: undefined,
    wrapper: undefined,
  };
}

export function either(
  left: Expression | undefined,
  right: Expression | undefined,
): Expression | undefined {
  const one = left ?? right;
  // A text that is only one of the possibilities must not pass for a constant.
  return one && { is: "either", start: one.start, left: one, right: (left && right) ?? NOTHING };
}

const NOTHING: Expression = { is: "known", start: 0, values: NONE };
