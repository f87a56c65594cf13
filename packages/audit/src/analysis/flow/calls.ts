// What a call is, and what it returns.
import {
  External,
  isBuiltin,
  known,
  Unit,
  type CallExpression,
  type Expression,
  type Value,
} from "../model.js";
import { ANY, CALLED, NONE } from "../summary.js";
import { factsOf, type Special } from "./builtins.js";
import type { Evaluator } from "./evaluator.js";

const INTEROP =
  /^_*(interop_?(require|default|namespace)|import(Star|Default)|toESM|toCommonJS|toModule|getDefaultExport|getAugmentedNamespace|unwrapExports)/i;
/** Spares most calls the three helper patterns, so it must admit every name that they match. */
const MAY_BE_HELPER = /^[_igtu]/i;
const COPIES_EXPORTS = /^_+(exportStar|export_star|reExport)\d*$/;
const DEFINES_EXPORTS = /^_+export\d*$/;

export interface Shape {
  /** What is really called: `f` in `f.call(this, x)`. */
  readonly callee: Expression | undefined;
  readonly args: CallExpression["args"];
  readonly role:
    "call" | "bind" | "then" | "interop" | "copiesExports" | "definesExports" | Special;
}

function spelled(callee: Expression | undefined): string {
  if (callee?.is === "name") return callee.name;
  if (callee?.is !== "member" || typeof callee.key !== "string") return "";
  // SWC's helpers are modules with one export, `_`.
  return callee.key === "_" ? spelled(callee.object) : callee.key;
}

function owns(e: Evaluator, object: Expression, key: string): boolean {
  return e.values(object).some((value) => value instanceof Unit && value.members?.has(key));
}

export function shapeOf(e: Evaluator, call: CallExpression): Shape {
  let { callee, args } = call;
  if (callee?.is === "member") {
    const { key, object } = callee;
    if ((key === "bind" || key === "then") && !owns(e, object, key))
      return { callee: object, args, role: key };
    if ((key === "call" || key === "apply") && !owns(e, object, key))
      [callee, args] = [object, key === "call" ? args.slice(1) : [undefined]];
  }
  const name = spelled(callee);
  if (name.length > 6 && MAY_BE_HELPER.test(name)) {
    const role = INTEROP.test(name)
      ? "interop"
      : COPIES_EXPORTS.test(name)
        ? "copiesExports"
        : DEFINES_EXPORTS.test(name)
          ? "definesExports"
          : undefined;
    if (role) return { callee, args, role };
  }
  for (const value of e.values(callee)) {
    const role =
      value instanceof Unit
        ? value.isInterop && isModule(e, args[0])
          ? "interop"
          : undefined
        : isBuiltin(value) && factsOf(value).special;
    if (role) return { callee, args, role };
  }
  return { callee, args, role: "call" };
}

function isModule(e: Evaluator, expression: Expression | undefined): boolean {
  return e.values(expression).some((value) => value instanceof External && value.path.length === 0);
}

function isCallable(value: Value): boolean {
  if (value instanceof Unit) return value.kind === "function" || value.kind === "class";
  if (value.from === "builtin") return factsOf(value).match.kind === "function";
  // A CommonJS module may be a function itself.
  return (value.path.length > 0 || value.from === "require") && !value.path.includes(CALLED);
}

const mayBeFunction = (value: Value): boolean =>
  !(value instanceof Unit) || value.kind === "function";

/** A call that is given functions may return a wrapper of them. */
function wrapperOf(
  e: Evaluator,
  call: CallExpression,
  args: CallExpression["args"],
): readonly Value[] {
  const values = e.all(args).filter(isCallable);
  if (values.length === 0) return NONE;
  const wrapper = (call.wrapper ??= new Unit("function", undefined));
  wrapper.wraps = values;
  return wrapper.alone;
}

function ordinary(e: Evaluator, call: CallExpression, { callee, args }: Shape): readonly Value[] {
  let found: readonly Value[] = NONE;
  let mayWrap = false;
  for (const value of e.values(callee)) {
    if (value instanceof Unit) {
      const returned = e.of(value.returns);
      found = e.union(found, returned);
      if (call.isNew || value.kind === "opaqueObject") found = e.union(found, value.alone);
      mayWrap ||= returned.some(mayBeFunction);
    } else if (value.from !== "builtin") {
      found = e.union(found, e.members(value.alone, CALLED));
      mayWrap = true;
    }
  }
  return mayWrap && !call.isNew ? e.union(found, wrapperOf(e, call, args)) : found;
}

export function resultOf(e: Evaluator, call: CallExpression): readonly Value[] {
  const shape = shapeOf(e, call);
  const { callee, args, role } = shape;
  const { w } = e;
  switch (role) {
    case "require":
    case "import": {
      const specifier = e.text(args[0]);
      return specifier === undefined ? NONE : [w.moduleNamed(specifier, role)];
    }
    case "createRequire":
      return [w.root("builtin", "require")];
    case "bind":
      return e.values(callee);
    case "then": {
      let found: readonly Value[] = NONE;
      for (const value of e.values(args[0]))
        if (value instanceof Unit) found = e.union(found, e.of(value.returns));
      return found;
    }
    case "interop":
    case "pass":
    case "define":
    case "copiesExports":
      return e.values(args[0]);
    case "assign":
      return e.all(args);
    case "create": {
      const made = (call.wrapper ??= new Unit("object", undefined));
      if (!made.bases && args[0]) made.inherit(args[0]);
      return [made];
    }
    case "get":
      return e.members(e.values(args[0]), e.text(args[1]) ?? ANY);
    case "eval":
      return [w.root("builtin", "evaluated")];
    case "Function": {
      if (!findsGlobal(e, args)) return NONE;
      const made = (call.wrapper ??= new Unit("function", undefined));
      if (!made.returns) made.give(known(w.root("builtin", "globalThis"), call.start));
      return [made];
    }
    default:
      return ordinary(e, call, shape);
  }
}

/** `Function("return this")`, the old way to reach the global object. */
export function findsGlobal(e: Evaluator, args: CallExpression["args"]): boolean {
  return args.length === 1 && /^\s*return this;?\s*$/.test(e.text(args[0]) ?? "");
}
