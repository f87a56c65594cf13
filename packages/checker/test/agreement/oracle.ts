// Brute force over the generator's own model. It uses nothing of the checker's or of Quint's.
import type { Action, Expr, Instantiation, Model, Reference } from "./model.js";

type State = Readonly<Record<string, number>>;

interface Place {
  /** The instances from the main module down to here. */
  readonly within: readonly Instantiation[];
  readonly state: State;
  readonly arg?: number;
}

const keyOf = ({ to, through }: Reference, { within }: Place) =>
  [...[...within, ...through].map(({ alias }) => alias), to.name].join("/");

/** False is 0, and true is 1. */
function value(expr: Expr, at: Place): number {
  if (typeof expr === "number") return expr;
  if (expr === "arg") return at.arg!;
  if (expr.op === "if") return value(value(expr.test, at) ? expr.yes : expr.no, at);
  if (expr.op === "in") return Number(expr.set.includes(value(expr.item, at)));
  if (expr.op === "name") {
    const { to, through } = expr.name;
    const within = [...at.within, ...through];
    if (to.kind === "var") return at.state[keyOf(expr.name, at)];
    if (to.kind === "const")
      return value(within.at(-1)!.values[to.name], { within: within.slice(0, -1), state: {} });
    const arg = expr.arg === undefined ? undefined : value(expr.arg, at);
    return value((to as { body: Expr }).body, { within, state: at.state, arg });
  }
  const [a, b] = [value(expr.left, at), value(expr.right, at)];
  return Number(
    { "+": a + b, "*": a * b, "%": a % b, "==": a === b, "!=": a !== b, "<": a < b }[expr.op],
  );
}

function outcomes(action: Action, at: Place): State[] {
  switch (action.op) {
    case "guard":
      return value(action.test, at) ? [{}] : [];
    case "assign":
      return [{ [keyOf(action.name, at)]: value(action.value, at) }];
    case "any":
      return action.parts.flatMap((part) => outcomes(part, at));
    case "all":
      return action.parts.reduce<State[]>(
        (before, part) => before.flatMap((a) => outcomes(part, at).map((b) => ({ ...a, ...b }))),
        [{}],
      );
    case "pick":
      return Array.from({ length: value(action.upTo, at) + 1 }).flatMap((_, arg) =>
        outcomes(action.body, { ...at, arg }),
      );
    default: {
      const within = [...at.within, ...action.name.through];
      return outcomes((action.name.to as { body: Action }).body, { within, state: at.state });
    }
  }
}

export const valueIn = (expr: Expr, state: State) => value(expr, { within: [], state });

/** Every reachable state, nearest first. */
export function reachable({ init, step }: Model) {
  const found = new Map<string, { state: State; depth: number; isStuck: boolean }>();
  const add = (states: State[], depth: number) => {
    for (const state of states) {
      const key = Object.entries(state).map(String).sort().join();
      if (!found.has(key)) found.set(key, { state, depth, isStuck: false });
    }
  };
  add(outcomes(init, { within: [], state: {} }), 0);
  for (const entry of found.values()) {
    const next = outcomes(step, { within: [], state: entry.state });
    entry.isStuck = next.length === 0;
    add(next, entry.depth + 1);
  }
  return [...found.values()];
}

export const brokenAssumptions = ({ assumptions }: Model) =>
  assumptions
    .filter(({ test, through }) => !value(test, { within: through, state: {} }))
    .map(({ name }) => name);

/** "holds", or the verdict and the number of steps to the nearest failure. */
export function verdict(model: Model, invariant: Expr, length: number, deadlocks: boolean) {
  const states = reachable(model);
  const bad = states.find(({ state, depth }) => depth <= length && !valueIn(invariant, state));
  const stuck = states.find(({ isStuck, depth }) => deadlocks && isStuck && depth < length);
  if (stuck && (!bad || stuck.depth < bad.depth)) return `deadlock ${stuck.depth}`;
  return bad ? `violated ${bad.depth}` : "holds";
}
