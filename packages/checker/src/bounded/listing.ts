import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import {
  rv,
  type RuntimeValue,
} from "@informalsystems/quint/dist/src/runtime/impl/runtimeValue.js";
import type { Assignment } from "../quint/choices.js";
import type { Machine, Property } from "../quint/machine.js";
import { TRUE, success } from "../quint/result.js";
import type { Spec } from "../quint/spec.js";

/** The states that meet a predicate cannot be listed. */
export class Unlisted extends Error {}

/** Says that a variable is equal to a value, is in a set, or is a subset of one. */
interface Bound {
  readonly place: number;
  readonly relation: string;
  readonly to: QuintEx;
}

/**
 * Every state that meets a predicate. Its conjuncts suggest the candidates, and the whole of it
 * judges each. `root` is the expression that the machine compiled as `predicate`.
 */
export function statesMeeting(
  spec: Spec,
  machine: Machine,
  start: { readonly root: QuintEx; readonly predicate: Property },
  limit: number,
): Assignment[] {
  const { root, predicate } = start;
  const parts = conjuncts(spec, root);
  const tests = parts.map((part) => ({ ...predicate, evaluate: machine.part(part) }));
  const bounds = parts.flatMap((part) => boundsIn(spec, machine, part));
  const found: Assignment[] = [];
  let tried = 0;

  function extend(state: Assignment): void {
    if (++tried > limit) throw new Unlisted(`listing the first states takes over ${limit} tries`);
    machine.load(state);
    const open = machine.vars.filter((_, place) => state[place]?.isLeft());
    if (open.length === 0) {
      if (machine.test(predicate)) found.push(state);
      return;
    }
    if (tests.some((test) => machine.attempt(test) === false)) return;
    for (const bound of bounds.filter(({ place }) => state[place]?.isLeft())) {
      const values = candidates(machine, bound, limit);
      if (values === undefined) continue;
      for (const value of values) extend(state.with(bound.place, success(value)));
      return;
    }
    throw new Unlisted(
      `the first states cannot be listed: the predicate needs a conjunct such as ` +
        `${open[0]}.in(S), for a set S of at most ${limit} values`,
    );
  }

  extend(machine.blank());
  return found;
}

function conjuncts(spec: Spec, expr: QuintEx): QuintEx[] {
  if (expr.kind === "app" && ["and", "actionAll"].includes(expr.opcode)) {
    return expr.args.flatMap((arg) => conjuncts(spec, arg));
  }
  const def = expr.kind === "name" ? spec.parsed.table.get(expr.id) : undefined;
  return def?.kind === "def" ? conjuncts(spec, def.expr) : [expr];
}

function boundsIn(spec: Spec, machine: Machine, expr: QuintEx): Bound[] {
  const [left, right] = expr.kind === "app" ? expr.args : [];
  if (expr.kind !== "app" || !left || !right) return [];
  const bound = (subject: QuintEx, relation: string, to: QuintEx): Bound[] => {
    const def = subject.kind === "name" ? spec.parsed.table.get(subject.id) : undefined;
    if (def?.kind !== "var") return [];
    return [{ place: machine.place(def), relation, to }];
  };
  if (expr.opcode === "eq") return [...bound(left, "eq", right), ...bound(right, "eq", left)];
  if (expr.opcode === "contains") return bound(right, "in", left);
  return ["in", "subseteq"].includes(expr.opcode) ? bound(left, expr.opcode, right) : [];
}

/** Undefined if the other side reads a variable that has no value yet, or is too large. */
function candidates(
  machine: Machine,
  { relation, to }: Bound,
  limit: number,
): Iterable<RuntimeValue> | undefined {
  const seen: RuntimeValue[] = [];
  const compiled = machine.part(to);
  machine.attempt({
    name: relation,
    kind: "observation",
    evaluate: (ctx) =>
      compiled(ctx).chain((value) => {
        seen.push(value);
        return TRUE;
      }),
  });
  const [value] = seen;
  if (value === undefined) return undefined;
  if (relation === "eq") return seen;
  const set = relation === "in" ? value : rv.mkPowerset(value);
  const size = set.cardinality();
  return size.isRight() && size.value <= limit ? set : undefined;
}
