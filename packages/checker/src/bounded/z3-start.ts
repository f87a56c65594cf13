import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { mapOf } from "../symbolic/merge.js";
import { pick, powerset } from "../symbolic/picks.js";
import { TRUE, type Term } from "../symbolic/term.js";
import { unknown } from "../symbolic/unknowns.js";
import {
  Untranslatable,
  asMap,
  asSet,
  type Fault,
  type Member,
  type Value,
} from "../symbolic/value.js";
import { shapeOf } from "../translation/shapes.js";
import { translate, type Environment } from "../translation/translator.js";

/**
 * Gives a value to each variable that a conjunct of the predicate bounds: `x.in(S)`, `x == e`,
 * `x.subseteq(S)` or `x.keys() == S`. No state that meets the predicate is lost, and its sets are
 * listed. Returns the conditions under which the values exist.
 */
export function bound(expr: QuintEx, env: Environment, state: Map<string, Value>): Term[] {
  const { table } = env.scope;
  const def = table.get(expr.id);
  if (expr.kind === "name" && def?.kind === "def") return bound(def.expr, env, state);
  if (expr.kind !== "app" || def) return [];
  if (["and", "actionAll"].includes(expr.opcode))
    return expr.args.flatMap((arg) => bound(arg, env, state));

  const [left, right] = expr.opcode === "contains" ? expr.args.toReversed() : expr.args;
  const isKeys = expr.opcode === "eq" && left?.kind === "app" && left.opcode === "keys";
  const subject = isKeys ? left.args[0] : left;
  const target = subject?.kind === "name" ? table.get(subject.id) : undefined;
  if (target?.kind !== "var" || right === undefined) return [];
  const key = env.outside.variable(target);
  const limit = state.has(key) ? undefined : attempt(right, env);
  if (limit === undefined) return [];

  const name = env.outside.unique(target.name);
  let start: Member | undefined;
  if (isKeys) {
    const any = asMap(unknown(shapeOf(target.typeAnnotation, table), name));
    start = { when: TRUE, element: mapOf(asSet(limit), any.at) };
  } else if (expr.opcode === "eq") start = { when: TRUE, element: limit };
  else if (expr.opcode === "subseteq") start = pick(powerset(asSet(limit)), name, []);
  else if (["in", "contains"].includes(expr.opcode)) start = pick(asSet(limit), name, []);
  if (start === undefined) return [];
  state.set(key, start.element);
  return [start.when];
}

/** A value that cannot fail, and reads only the variables that are bound already. */
function attempt(expr: QuintEx, env: Environment): Value | undefined {
  try {
    const faults: Fault[] = [];
    const value = translate(expr, env, faults);
    return faults.length === 0 ? value : undefined;
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}
