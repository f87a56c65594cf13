// `log.call(object)` hands the object to code that is in plain sight. If that code only looks at some
// of its data, the object's methods are not run.
import { Unit, type Expression, type Value } from "../model.js";
import { bindingOf, type Evaluator } from "./evaluator.js";

const MAX_FUNCTIONS = 16;

/** The functions that an expression certainly is, or `undefined` if it may be anything else. */
function functionsOf(expression: Expression | undefined, depth = 0): Unit[] | undefined {
  if (expression?.is === "known") {
    const [value, other] = expression.values;
    return value instanceof Unit && value.kind === "function" && !other ? [value] : undefined;
  }
  const binding = expression?.is === "name" ? bindingOf(expression) : null;
  const sources =
    expression?.is === "either"
      ? [expression.left, expression.right]
      : binding?.isParameter === false
        ? binding.sources
        : [];
  if (depth > 3 || sources.length === 0 || sources.length > 2) return undefined;
  const found = sources.map((source) => functionsOf(source, depth + 1));
  return found.every((each) => each !== undefined) ? found.flat() : undefined;
}

/** The members of `this` that a call of `callee` can touch, or `undefined` if that may be any. */
function keysTouched(e: Evaluator, callee: Expression | undefined): string[] | undefined {
  const functions = new Set(functionsOf(callee));
  if (functions.size === 0) return undefined;
  const keys: string[] = [];
  // It grows while it is walked.
  for (const { receiver } of functions) {
    if (!receiver) continue;
    if (receiver.otherUses > 0 || functions.size > MAX_FUNCTIONS) return undefined;
    e.budget.spend(receiver.keys.size + receiver.lentTo.length);
    for (const key of receiver.keys) keys.push(key);
    for (const borrower of receiver.lentTo) {
      const units = functionsOf(borrower);
      if (!units) return undefined;
      for (const unit of units) functions.add(unit);
    }
  }
  return keys;
}

/** A method would get the whole object as its `this`, and an accessor is a method. */
function isData(e: Evaluator, object: Unit, key: string): boolean {
  const isEmpty = (value: Value): boolean =>
    value instanceof Unit && value.kind === "object" && !value.members && !value.bases;
  return !object.members?.has(`set ${key}`) && e.members(object.alone, key).every(isEmpty);
}

/** Whether `callee.call(value)` runs nothing that `value` holds, and hands it to nobody. */
export function isOnlyLookedAt(
  e: Evaluator,
  callee: Expression | undefined,
  value: Value,
): boolean {
  if (!(value instanceof Unit) || value.kind === "opaqueObject" || value.bases || value.hasGetters)
    return false;
  // `this.call()` and `this.constructor` lead back to the function itself.
  const isOwn = (key: string): boolean => value.members?.has(key) === true;
  return keysTouched(e, callee)?.every((key) => isOwn(key) && isData(e, value, key)) ?? false;
}
