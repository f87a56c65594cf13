import type {
  QuintApp,
  QuintConst,
  QuintEx,
  QuintLambda,
  QuintLet,
  QuintVar,
} from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { at } from "../at.js";
import { identityOf } from "../symbolic/identity.js";
import { atMost } from "../symbolic/integers.js";
import { pick } from "../symbolic/picks.js";
import { integers, setOf } from "../symbolic/sets.js";
import { TooMuchWork, cached, sharing, spend } from "../symbolic/sharing.js";
import { FALSE, TRUE, and, integer, truth } from "../symbolic/term.js";
import {
  Untranslatable,
  asSet,
  bool,
  int,
  mismatch,
  type Fault,
  type Faults,
  type Value,
} from "../symbolic/value.js";
import { action, branchesOf, condensed, under, type Lazy } from "./control.js";
import { builtIn, data } from "./forms.js";
import type { Scope } from "./scope.js";

/** Where an expression stands, and what it takes from outside the text. */
export interface Environment {
  readonly scope: Scope;
  readonly locals: ReadonlyMap<bigint, Lazy>;
  /** The variables' values, by the keys that `outside.variable` gives. */
  readonly state: ReadonlyMap<string, Value>;
  readonly outside: {
    constant(def: QuintConst): Value;
    variable(def: QuintVar): string;
    text(literal: string): Value;
    /** A name that no other unknown has. */
    unique(name: string): string;
    /** Into how many branches, one for each element, the picks from here inwards may be split. */
    readonly splits?: { room: number };
  };
}

const SETS = new Map<string, () => Value>([
  ["Bool", () => setOf([bool(FALSE), bool(TRUE)])],
  ["Int", () => integers(() => TRUE)],
  ["Nat", () => integers((term) => atMost(integer(0), term))],
]);

/** Evaluates Quint's IR on unknown values. Definitions are unfolded, as none is recursive. */
export function translate(expr: QuintEx, env: Environment, faults: Faults): Value {
  try {
    spend(1);
    switch (expr.kind) {
      case "bool":
        return bool(truth(expr.value));
      case "int":
        return int(integer(expr.value));
      case "str":
        return env.outside.text(expr.value);
      case "name":
        return named(expr.id, expr.name, env, faults);
      case "app":
        return applied(expr, env, faults);
      case "let":
        return bind(expr, env, faults);
      default:
        return lambda(expr, env);
    }
  } catch (error) {
    if (error instanceof Untranslatable || error instanceof TooMuchWork)
      error.reference ??= expr.id;
    throw error;
  }
}

function lambda({ params, expr }: QuintLambda, env: Environment): Value {
  const results = new Map<string, Lazy>();
  return {
    kind: "operator",
    call(args, faults) {
      if (args.length !== params.length)
        throw new Untranslatable("a call with the wrong number of arguments");
      const result = (): Lazy => {
        const locals = new Map(env.locals);
        params.forEach(({ id }, index) => locals.set(id, () => at(args, index)));
        return once(expr, { ...env, locals });
      };
      return (sharing() ? cached(results, args.map(identityOf).join(), result) : result())(faults);
    },
  };
}

/** Evaluates at the first use, as Quint does, and reports the faults at each. An action picks anew. */
function once(expr: QuintEx, env: Environment): Lazy {
  let known: { value: Value; faults: readonly Fault[] | undefined } | undefined;
  return (faults) => {
    if (known === undefined || known.value.kind === "action" || (faults && !known.faults)) {
      const found: Faults = faults && [];
      known = { value: translate(expr, env, found), faults: found && condensed(found) };
    }
    faults?.push(...(known.faults ?? []));
    return known.value;
  };
}

function named(id: bigint, name: string, env: Environment, faults: Faults): Value {
  const def = env.scope.table.get(id);
  const value = def ? env.locals.get(def.id)?.(faults) : SETS.get(name)?.();
  if (value) return value;
  const { scope } = env;
  if (def?.kind === "var") {
    const current = env.state.get(env.outside.variable(def));
    if (current) return current;
    throw new Untranslatable(`reading ${name} before it has a value`);
  }
  if (def?.kind === "const") return env.outside.constant(def);
  if (def?.kind !== "def") throw new Untranslatable(`${name} as a value`);
  const lazy = scope.values.get(def.id) ?? once(def.expr, { ...env, locals: new Map() });
  scope.values.set(def.id, lazy);
  return lazy(faults);
}

function applied(app: QuintApp, env: Environment, faults: Faults): Value {
  const { table } = env.scope;
  if (table.has(app.id)) {
    const args = app.args.map((arg) => data(translate(arg, env, faults)));
    const operator = named(app.id, app.opcode, env, faults);
    if (operator.kind === "operator") return operator.call(args, faults);
    return args.length === 0 ? operator : mismatch("an operator", operator);
  }
  if (app.opcode === "assign") {
    const def = table.get(at(app.args, 0).id);
    if (def?.kind !== "var") throw new Untranslatable("an assignment to a parameter");
    const key = env.outside.variable(def);
    const next = new Map([[key, data(translate(at(app.args, 1), env, faults))]]);
    return action([{ when: TRUE, next, picks: [], route: [] }]);
  }
  const nameOf = (expr: QuintEx): string | undefined =>
    expr.kind === "let" ? nameOf(expr.expr) : table.get(expr.id)?.name;
  return builtIn(app, (expr, inner) => translate(expr, env, inner), nameOf, faults);
}

function bind({ opdef, expr }: QuintLet, env: Environment, faults: Faults): Value {
  const body = (lazy: Lazy, inner: Faults): Value =>
    translate(expr, { ...env, locals: new Map(env.locals).set(opdef.id, lazy) }, inner);
  if (opdef.qualifier !== "nondet") return body(once(opdef.expr, env), faults);
  if (opdef.expr.kind !== "app" || opdef.expr.opcode !== "oneOf")
    throw new Untranslatable("a nondet that is not a oneOf");
  const set = asSet(translate(at(opdef.expr.args, 0), env, faults));
  // A branch for each element keeps the element's parts together, which a merged value would not.
  const { splits = { room: 0 } } = env.outside;
  const { room } = splits;
  const { members } = set;
  const isSplit =
    members !== undefined &&
    members.length <= room &&
    (members.length <= 1 || members.some(({ element }) => !("term" in element)));
  const picks = isSplit ? members : [pick(set, env.outside.unique(opdef.name), [])];
  splits.room = room / picks.length;
  const branches = picks.flatMap(({ when, element }) =>
    branchesOf(under(when, faults, (inner) => body(() => element, inner))).map((branch) => ({
      ...branch,
      when: and(when, branch.when),
      picks: [[opdef.name, element] as const, ...branch.picks],
    })),
  );
  splits.room = room;
  return action(branches);
}
