// What each site and call of a file does, now that values are known.
import type { Node } from "oxc-parser";
import type { Subject } from "../finding/subject.js";
import { namesCap } from "./casts.js";
import { factsOf } from "./flow/builtins.js";
import { findsGlobal, shapeOf, type Shape } from "./flow/calls.js";
import type { Evaluator } from "./flow/evaluator.js";
import { isOnlyLookedAt } from "./flow/receivers.js";
import {
  isBuiltin,
  Unit,
  type CallExpression,
  type CallSite,
  type Expression,
  type External,
  type Value,
} from "./model.js";
import type { How, Use } from "./summary.js";
import type { Walker } from "./walk/walker.js";

export type Emit = (unit: Unit, value: Value, how: How, start: number, flag?: Use["flag"]) => void;

const LOADS_ADDON = /\.node$|^(bindings|node-gyp-build|node-gyp-build-optional-packages)$/;
/** Built-ins that look at an object's shape, and call nothing in it. */
const INSPECTS =
  /^(keys|getOwnPropertyNames|getOwnPropertySymbols|hasOwn|hasOwnProperty|isArray|isFrozen|toString|has)$/;

/** Node's internal bindings that hold only constants, type checks and operations on buffers. */
const INERT_BINDING = /^(buffer|constants|util)$/;

function isInertBinding(e: Evaluator, callee: Value, args: CallExpression["args"]): boolean {
  const isBinding = isBuiltin(callee) && callee.root === "process" && callee.path[0] === "binding";
  return isBinding && INERT_BINDING.test(e.text(args[0]) ?? "");
}

function unresolved(w: Walker, unit: Unit, start: number, subject: Subject): void {
  w.remarks.push({ subject, permission: "unresolved", risk: "medium", start, unit });
}

function flagOf(e: Evaluator, callee: External, args: CallExpression["args"]): Use["flag"] {
  const { match } = factsOf(callee);
  const argument = match.kind === "function" && match.flag ? args[match.flag.argument] : undefined;
  if (match.kind !== "function" || !argument) return undefined;
  const isOpen = /open(Sync)?$/.test(match.api.name);
  const objects = e.values(argument).filter((value) => value instanceof Unit);
  const flags =
    objects.length > 0
      ? objects.flatMap(
          ({ members }) => (members?.get("flag") ?? members?.get("flags"))?.sources ?? [],
        )
      : isOpen
        ? [argument]
        : [];
  e.budget.spend(flags.length);
  const texts = flags.map((flag) => e.text(flag));
  if (texts.every((text) => text !== undefined && /^(r|rs|sr|0)$/.test(text))) return undefined;
  return isOpen && texts.every((text) => text !== undefined && /^[waxs]+$/.test(text))
    ? "writes"
    : "both";
}

function inspects(e: Evaluator, callee: Expression | undefined): boolean {
  return (
    callee?.is === "member" &&
    typeof callee.key === "string" &&
    INSPECTS.test(callee.key) &&
    e.values(callee).length === 0
  );
}

/** What a call does with a value that is its argument number `i`. */
function howPassed(
  e: Evaluator,
  call: CallExpression,
  { callee, role }: Shape,
  i: number,
  value: Value,
): How {
  const { into } = call;
  const isNamespace = e.isNamespace(value);
  const isReceiver = i === 0 && (role === "bind" || callee !== call.callee) && role !== "then";
  const flows = into !== undefined && i >= into.skip && i - into.skip < into.unit.parameters.length;
  if (
    (flows && (into.isOnlyCall || isNamespace)) ||
    (isReceiver && (isNamespace || isOnlyLookedAt(e, callee, value))) ||
    inspects(e, callee)
  )
    return "read";
  switch (role) {
    case "interop":
    case "get":
    case "create":
    case "definesExports":
      return "read";
    case "pass":
      return isNamespace || value instanceof Unit ? "read" : "hold";
    case "assign":
    case "define":
      return i === 0 ? "write" : "hold";
    case "copiesExports":
      return "hold";
    default:
      return "mention";
  }
}

function passArgument(
  e: Evaluator,
  site: CallSite,
  shape: Shape,
  i: number,
  emit: Emit,
  argument = site.call.args[i],
): void {
  if (argument?.is === "either") {
    passArgument(e, site, shape, i, emit, argument.left);
    passArgument(e, site, shape, i, emit, argument.right);
  } else if (argument) {
    for (const value of e.values(argument))
      emit(site.unit, value, howPassed(e, site.call, shape, i, value), argument.start);
  }
}

/** A call of `require` or `import`. Gives the module, if its name is a constant. */
export function load(
  e: Evaluator,
  { call: { start }, unit }: CallSite,
  role: "require" | "import",
  name: Expression | undefined,
  emit: Emit,
): External | undefined {
  const { w } = e;
  const specifier = e.text(name);
  if (specifier === undefined) {
    unresolved(w, unit, start, { kind: "computed-load", loader: role });
    return undefined;
  }
  if (LOADS_ADDON.test(specifier))
    w.remarks.push({
      subject: { kind: "addon-import", specifier },
      permission: "native",
      risk: "critical",
      start,
      unit,
    });
  const module = w.moduleNamed(specifier, role);
  emit(unit, module, "load", start);
  return module;
}

function useCall(e: Evaluator, site: CallSite, emit: Emit): void {
  const { call, unit } = site;
  const { w } = e;
  const { start } = call;
  const shape = shapeOf(e, call);
  const { callee, args, role } = shape;
  for (let i = 0; i < call.args.length; i++) passArgument(e, site, shape, i, emit);
  if (role === "require" || role === "import") return void load(e, site, role, args[0], emit);
  if (role === "evaluated" || (role === "eval" && /require|import/.test(e.text(args[0]) ?? "")))
    unresolved(w, unit, start, { kind: "require-through-eval" });
  if (role === "interop" || (role === "Function" && findsGlobal(e, args))) return;
  if (role === "get") for (const value of e.values(call)) emit(unit, value, "read", start);
  // `x.constructor.constructor` is `Function`, whatever `x` is.
  if (
    callee?.is === "member" &&
    callee.key === "constructor" &&
    callee.object.is === "member" &&
    callee.object.key === "constructor"
  ) {
    emit(unit, w.root("builtin", "globalThis").child("Function"), "call", start);
  }
  const isFollowed =
    role === "bind" ||
    (role === "then" &&
      e.values(args[0]).every((value) => value instanceof Unit) &&
      args[0]?.is === "known");
  for (const value of e.values(callee)) {
    if (isInertBinding(e, value, args)) continue;
    const how = role === "then" && !isFollowed ? "mention" : isFollowed ? "read" : "call";
    emit(
      unit,
      value,
      how,
      start,
      how === "call" && isBuiltin(value) ? flagOf(e, value, args) : undefined,
    );
  }
}

export function findUses(e: Evaluator, emit: Emit): void {
  const { w } = e;
  const returned = new Map<Unit, Set<Expression | undefined>>();
  for (const { expression, how, unit } of w.sites) {
    if (unit.isCalledOnce && !returned.has(unit))
      returned.set(unit, new Set(unit.returns?.sources));
    const isHandedBack = unit.isCalledOnce && how === "hold" && returned.get(unit)?.has(expression);
    for (const value of e.values(expression))
      emit(unit, value, isHandedBack ? "read" : how, expression.start);
  }
  for (const site of w.calls) useCall(e, site, emit);
  remarkOnText(w);
}

/** The findings that need no values: casts, and directives that are wrong. */
export function remarkOnText(w: Walker): void {
  const known: Map<Node, boolean>[] = [];
  for (const { type, start, unit } of w.capNames.size > 0 ? w.casts : []) {
    if (namesCap(w, type, known))
      w.remarks.push({
        subject: { kind: "cast" },
        permission: "capward",
        risk: "high",
        start,
        unit,
      });
  }
  for (const { comment, problem, range } of w.directives.all) {
    const why =
      problem ?? (range ? undefined : "it is on no function and not at the top of the file");
    if (why)
      w.remarks.push({
        subject: { kind: "bad-directive", problem: why },
        permission: "unresolved",
        risk: "critical",
        start: comment.start,
        unit: w.top,
      });
  }
}
