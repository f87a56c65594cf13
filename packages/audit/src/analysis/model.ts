// A file reduced to what decides where a function or a built-in can end up.
import type { How, Note, Outside, UnitKind } from "./summary.js";

export class Unit {
  readonly kind: UnitKind;
  readonly name: string | undefined;
  members: Map<string, Expression[]> | undefined;
  readonly bases: Expression[] = [];
  readonly returns: Expression[] = [];
  /** What `this` is inside it. */
  home: readonly [Expression] | undefined;
  /** Its one call is known, so what it returns goes nowhere else. */
  isCalledOnce = false;
  /** Where each parameter's arguments are collected. */
  parameters: Binding[] = [];
  /** A compiler's helper that returns a module much as it came. */
  isInterop = false;
  /** Reading it runs it. */
  isGetter = false;
  escapes = false;

  constructor(kind: UnitKind, name: string | undefined) {
    this.kind = kind;
    this.name = name;
  }

  add(key: string, value: Expression): void {
    const known = (this.members ??= new Map()).get(key);
    if (known) known.push(value);
    else this.members.set(key, [value]);
  }
}

export class External implements Outside {
  readonly from: Outside["from"];
  readonly root: string;
  readonly path: readonly string[];
  #children: Map<string, External> | undefined;

  constructor(from: Outside["from"], root: string, path: readonly string[] = []) {
    this.from = from;
    this.root = root;
    this.path = path;
  }

  /** The same object each time, so that sets of values can compare by identity. */
  child(key: string): External {
    const known =
      (this.#children ??= new Map()).get(key) ??
      new External(this.from, this.root, [...this.path, key]);
    this.#children.set(key, known);
    return known;
  }
}

export type Value = Unit | External;

/** Remembers a result for as long as `epoch` is the evaluator's. */
export class Memo {
  values: readonly Value[] | undefined;
  epoch = -1;
  /** How deep the evaluator was when it began on this, or 0. */
  active = 0;
  tries = 0;
}

export class Binding extends Memo {
  /** Everything that is ever assigned to it. `undefined` is a value that is not followed. */
  readonly sources: (Expression | undefined)[] = [];
  isParameter = false;
}

export class Scope {
  readonly parent: Scope | undefined;
  /** Where `var` goes. */
  readonly hoisted: Scope;
  #names: Map<string, Binding> | undefined;

  constructor(parent: Scope | undefined, isFunction: boolean) {
    this.parent = parent;
    this.hoisted = isFunction || !parent ? this : parent.hoisted;
  }

  declare(name: string): Binding {
    const binding = (this.#names ??= new Map()).get(name) ?? new Binding();
    this.#names.set(name, binding);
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

export interface Call {
  readonly is: "call";
  readonly start: number;
  readonly callee: Expression | undefined;
  readonly args: readonly (Expression | undefined)[];
  readonly isNew: boolean;
  readonly memo: Memo;
  /** The function whose parameters get the arguments, where that is plain to see. */
  into: { readonly unit: Unit; readonly skip: number; readonly isOnlyCall: boolean } | undefined;
  wrapper: Unit | undefined;
}

export type Expression =
  | Name
  | Member
  | Call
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

export interface Store {
  readonly object: Expression | undefined;
  readonly key: Member["key"];
  readonly value: Expression;
  readonly unit: Unit;
}

export type Remark = Omit<Note, "line" | "column"> & {
  readonly start: number;
  readonly unit: Unit;
};

export function known(value: Value, start: number): Expression {
  return { is: "known", start, values: [value] };
}

export function member(
  object: Expression | undefined,
  key: Member["key"],
  start: number,
): Expression | undefined {
  return object && object.is !== "text" ? { is: "member", start, object, key } : undefined;
}

export function call(
  callee: Expression | undefined,
  args: Call["args"],
  start: number,
  isNew = false,
): Call {
  return {
    is: "call",
    start,
    callee,
    args,
    isNew,
    memo: new Memo(),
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

const NOTHING: Expression = { is: "known", start: 0, values: [] };
