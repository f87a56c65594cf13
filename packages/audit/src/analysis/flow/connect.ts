// After the walk: gives variables their assignments, parameters their arguments, and objects their members.
import {
  Binding,
  call as callOf,
  External,
  known,
  member,
  Unit,
  type CallExpression,
  type Expression,
  type Store,
} from "../model.js";
import { ANY, NONE } from "../summary.js";
import type { Walker } from "../walk/walker.js";
import { shapeOf } from "./calls.js";
import { bindingOf, type Evaluator } from "./evaluator.js";
import { addFrom } from "./order.js";

const HOST_NAMES = new Set([
  "require",
  "module",
  "exports",
  "process",
  "fetch",
  "global",
  "window",
  "self",
]);

function assign(w: Walker): void {
  for (const { target, value, unit, from } of w.assignments) {
    const binding = bindingOf(target);
    // A name that nothing declares is a global, which other files can see too.
    if (!binding && value)
      w.sites.push({
        expression: value,
        how: target.name === "exports" ? "read" : "mention",
        unit,
      });
    if (!binding && HOST_NAMES.has(target.name)) continue;
    const variable = binding ?? w.program.declare(target.name);
    // A variable from outside the function keeps its value for the next call.
    if (variable.owner === target.scope.hoisted) addFrom(variable, value, from);
    else variable.add(value);
  }
  for (const { target } of w.assignments) target.binding = undefined;
}

function inlineFunction(expression: Expression | undefined): Unit | undefined {
  const value = expression?.is === "known" ? expression.values[0] : undefined;
  return value instanceof Unit && value.kind !== "object" && value.kind !== "opaqueObject"
    ? value
    : undefined;
}

function plainCallee({ callee }: CallExpression): CallExpression["into"] {
  const isBorrowed = callee?.is === "member" && callee.key === "call";
  const named = isBorrowed ? callee.object : callee;
  const skip = isBorrowed ? 1 : 0;
  const inline = inlineFunction(named);
  if (inline) return { unit: inline, skip, isOnlyCall: true };
  const binding = named?.is === "name" ? bindingOf(named) : null;
  const unit = binding?.sources.length === 1 ? inlineFunction(binding.sources[0]) : undefined;
  // A parameter with one function for its source is a UMD factory.
  return unit && !unit.isInterop
    ? { unit, skip, isOnlyCall: binding?.isParameter === true }
    : undefined;
}

/**
 * A function that is called in one place gets all its arguments. Any other gets only modules: if
 * callbacks flowed in, every caller of a shared helper would seem to run all the others' callbacks.
 */
function pass(call: CallExpression, into = plainCallee(call)): void {
  const { callee, args } = call;
  if (callee?.is === "member" && callee.key === "then") {
    const reaction = inlineFunction(args[0]);
    reaction?.parameters[0]?.add(callee.object);
    if (reaction) reaction.isCalledOnce = true;
  }
  call.into = into;
  if (!into) return;
  const { parameters } = into.unit;
  for (let i = 0; i < parameters.length; i++) {
    const parameter = parameters[i];
    const argument = args[i + into.skip];
    if (!parameter || !argument || argument.is === "text") continue;
    if (into.isOnlyCall) parameter.add(argument);
    else if (argument.is !== "known")
      parameter.add({ is: "namespaces", start: argument.start, of: argument });
  }
}

/** Spares evaluating every method call once more. */
function mayStore({ callee }: CallExpression): boolean {
  return (
    callee?.is !== "member" ||
    /assign|defineProperty|export|^(_|call)$/i.test(
      typeof callee.key === "string" ? callee.key : "",
    )
  );
}

/** Calls that add members to an object. */
function storesOf(e: Evaluator, call: CallExpression, unit: Unit): Store[] {
  const { role, args } = shapeOf(e, call);
  const [first, second, third] = args;
  const store = (
    object: Expression | undefined,
    key: Store["key"],
    value: Expression | undefined,
  ): Store[] => {
    e.budget.spend(1);
    return value ? [{ object, key, value, unit, placed: NONE }] : [];
  };
  switch (role) {
    case "define":
      return [
        ...store(first, second, member(third, "value", call.start)),
        ...store(first, second, callOf(member(third, "get", call.start), [], call.start)),
      ];
    case "assign":
      return args.slice(1).flatMap((source) => store(first, BASE, source));
    case "copiesExports":
      return [...store(second, BASE, first), ...store(first, BASE, second)];
    case "definesExports":
      return e
        .values(second)
        .flatMap((getters) =>
          [...((getters instanceof Unit && getters.members) || [])].flatMap(([key, { sources }]) =>
            store(first, key, callOf(sources[0], [], call.start)),
          ),
        );
    default:
      return [];
  }
}

function namesModule(e: Evaluator, args: CallExpression["args"]): boolean {
  for (const argument of args) {
    if (argument?.is !== "name") continue;
    for (const value of e.values(argument))
      if (value instanceof External && e.isNamespace(value)) return true;
  }
  return false;
}

/** Once members are known, modules can follow a call of one of the file's own methods too. */
function passToMethod(e: Evaluator, call: CallExpression): boolean {
  if (call.into || call.callee?.is !== "member") return false;
  if (!namesModule(e, call.args)) return false;
  const [unit, other] = e.values(call.callee);
  if (!(unit instanceof Unit) || unit.kind !== "function" || other) return false;
  pass(call, { unit, skip: 0, isOnlyCall: false });
  return true;
}

const BASE = "(base)";

/** Gives whether it found an object that it had not found before. */
function place(e: Evaluator, store: Store): boolean {
  const { object, value, placed: before } = store;
  for (const unit of e.values(object)) {
    if (!(unit instanceof Unit) || store.placed.includes(unit)) continue;
    store.placed = [...store.placed, unit];
    const key = e.key(store.key);
    if (key === BASE || key === "prototype") unit.inherit(value);
    else unit.add(unit.kind === "opaqueObject" ? ANY : key, value);
    const method = key === "exports" ? undefined : inlineFunction(value);
    if (method?.kind === "function" && object) method.home ??= new Binding().add(object);
  }
  return store.placed !== before;
}

function passAll({ calls }: Walker): void {
  // Outer calls come last, and they are the ones that hand a factory to its wrapper.
  for (const { call } of calls.toReversed()) pass(call);
  for (const { call } of calls)
    if (!call.into && call.callee?.is === "name" && plainCallee(call)) pass(call);
}

function placeAll(e: Evaluator, stores: readonly Store[]): boolean {
  let isChanged = false;
  for (const store of stores) if (place(e, store)) isChanged = true;
  if (isChanged) e.reset();
  return isChanged;
}

export function connect(e: Evaluator): void {
  const { w } = e;
  w.module.add("exports", known(w.exports, 0));
  assign(w);
  passAll(w);

  const stores = w.stores.concat(
    w.calls
      .filter(({ call }) => call.args.length > 1 && mayStore(call))
      .flatMap(({ call, unit }) => storesOf(e, call, unit)),
  );
  // One store can reveal the object of another, as in `exports.a = {}; exports.a.b = f`.
  if (placeAll(e, stores)) placeAll(e, stores);
  if (w.calls.filter(({ call }) => passToMethod(e, call)).length > 0) e.reset();
  stores.forEach(({ value, unit, placed }, i) => {
    w.unit = unit;
    // The arguments of a call have sites of their own.
    if (i < w.stores.length || placed.length === 0)
      w.site(value, placed.length > 0 ? "hold" : "mention");
  });
}
