// After the walk: gives variables their assignments, parameters their arguments, and objects their members.
import {
  call as callOf,
  External,
  member,
  Unit,
  type Call,
  type Expression,
  type Store,
} from "../model.js";
import { ANY } from "../summary.js";
import type { Walker } from "../walk/walker.js";
import { shapeOf } from "./calls.js";
import { bindingOf, type Evaluator } from "./evaluator.js";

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
  for (const { target, value, unit } of w.assignments) {
    const binding = bindingOf(target);
    // A name that nothing declares is a global, which other files can see too.
    if (!binding && value)
      w.sites.push({
        expression: value,
        how: target.name === "exports" ? "read" : "mention",
        unit,
      });
    if (binding || !HOST_NAMES.has(target.name))
      (binding ?? w.program.declare(target.name)).sources.push(value);
  }
  for (const { target } of w.assignments) target.binding = undefined;
}

function inlineFunction(expression: Expression | undefined): Unit | undefined {
  const value = expression?.is === "known" ? expression.values[0] : undefined;
  return value instanceof Unit && value.kind !== "object" && value.kind !== "bag"
    ? value
    : undefined;
}

function plainCallee({ callee }: Call): Call["into"] {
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
function pass(call: Call, into = plainCallee(call)): void {
  const { callee, args } = call;
  if (callee?.is === "member" && callee.key === "then") {
    const reaction = inlineFunction(args[0]);
    reaction?.parameters[0]?.sources.push(callee.object);
    if (reaction) reaction.isCalledOnce = true;
  }
  call.into = into;
  into?.unit.parameters.forEach((parameter, i) => {
    const argument = args[i + into.skip];
    if (!argument || argument.is === "text") return;
    if (into.isOnlyCall) parameter.sources.push(argument);
    else if (argument.is !== "known")
      parameter.sources.push({ is: "namespaces", start: argument.start, of: argument });
  });
}

/** Spares evaluating every method call once more. */
function mayStore({ callee }: Call): boolean {
  return (
    callee?.is !== "member" ||
    /assign|defineProperty|export|^(_|call)$/i.test(
      typeof callee.key === "string" ? callee.key : "",
    )
  );
}

/** Calls that add members to an object. */
function storesOf(e: Evaluator, call: Call, unit: Unit): Store[] {
  const { role, args } = shapeOf(e, call);
  const [first, second, third] = args;
  const store = (
    object: Expression | undefined,
    key: Store["key"],
    value: Expression | undefined,
  ): Store[] => (value ? [{ object, key, value, unit }] : []);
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
          [...((getters instanceof Unit && getters.members) || [])].flatMap(([key, [getter]]) =>
            store(first, key, callOf(getter, [], call.start)),
          ),
        );
    default:
      return [];
  }
}

/** Once members are known, modules can follow a call of one of the file's own methods too. */
function passToMethod(e: Evaluator, call: Call): boolean {
  if (call.into || call.callee?.is !== "member") return false;
  const isNamespace = (argument: Expression | undefined): boolean =>
    e.values(argument).some((value) => value instanceof External && e.isNamespace(value));
  const [unit, other] = call.args.some(
    (argument) => argument?.is === "name" && isNamespace(argument),
  )
    ? e.values(call.callee)
    : [];
  if (!(unit instanceof Unit) || unit.kind !== "function" || other) return false;
  pass(call, { unit, skip: 0, isOnlyCall: false });
  return true;
}

const BASE = "(base)";

function place(e: Evaluator, store: Store, placed: Set<Unit>): void {
  const { object, value } = store;
  const key = e.key(store.key);
  for (const unit of e.values(object)) {
    if (!(unit instanceof Unit) || placed.has(unit)) continue;
    placed.add(unit);
    if (key === BASE || key === "prototype") unit.bases.push(value);
    else unit.add(unit.kind === "bag" ? ANY : key, value);
    const method = key === "exports" ? undefined : inlineFunction(value);
    if (method?.kind === "function" && object) method.home ??= [object];
  }
}

export function connect(e: Evaluator): void {
  const { w } = e;
  w.module.add("exports", { is: "known", start: 0, values: [w.exports] });
  assign(w);
  // Outer calls come last, and they are the ones that hand a factory to its wrapper.
  for (const { call } of w.calls.toReversed()) pass(call);
  for (const { call } of w.calls)
    if (!call.into && call.callee?.is === "name" && plainCallee(call)) pass(call);

  const made = w.calls.flatMap(({ call, unit }) =>
    call.args.length > 1 && mayStore(call) ? storesOf(e, call, unit) : [],
  );
  const stores = [...w.stores, ...made].map((store) => ({ store, placed: new Set<Unit>() }));
  // One store can reveal the object of another, as in `exports.a = {}; exports.a.b = f`.
  for (let round = 0; round < 2; round++) {
    e.reset();
    for (const { store, placed } of stores) place(e, store, placed);
  }
  e.reset();
  if (w.calls.filter(({ call }) => passToMethod(e, call)).length > 0) e.reset();
  stores.forEach(({ store: { value, unit }, placed }, i) => {
    w.unit = unit;
    // The arguments of a call have sites of their own.
    if (i < w.stores.length || placed.size === 0)
      w.site(value, placed.size > 0 ? "hold" : "mention");
  });
}
