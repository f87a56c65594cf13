import type { QuintConst, QuintEx, QuintVar } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { openAssumptions } from "../quint/assumptions.js";
import { expression, shortNames } from "../quint/names.js";
import type { Spec } from "../quint/spec.js";
import { at } from "../at.js";
import { and, every, integer, not, some, type Term } from "../symbolic/term.js";
import { unknown, type Universe } from "../symbolic/unknowns.js";
import { Untranslatable, asBool, type Branch, type Fault, type Value } from "../symbolic/value.js";
import { branchesOf } from "./control.js";
import { Scope } from "./scope.js";
import { shapeOf } from "./shapes.js";
import { translate, type Environment } from "./translator.js";

export type State = ReadonlyMap<string, Value>;

export interface Transition {
  readonly branches: readonly Branch[];
  readonly faults: readonly Fault[];
}

/** One part of an invariant, under the name of the innermost definition that holds it. */
export interface Conjunct {
  readonly name: string;
  readonly reference: bigint;
  readonly value: Term;
  readonly faults: readonly Fault[];
  /** It is true, and evaluating it does not fail. */
  readonly holds: Term;
}

/** A module as formulas over any values of its open constants. */
export class System {
  readonly constants = new Map<bigint, readonly [name: string, value: Value]>();
  /** The string literals, each at the number that stands for it. */
  readonly texts: string[] = [];
  readonly assumptions: Term;
  readonly init: Transition;
  /** Any state at all. */
  readonly state: State;
  readonly step: Transition;
  readonly #variables = new Map<string, { def: QuintVar; name: string }>();
  #count = 0;

  constructor(
    readonly spec: Spec,
    readonly names: { readonly main: string; readonly init: string; readonly step: string },
    readonly universe?: Universe,
  ) {
    this.assumptions = every(
      openAssumptions(spec, names.main).map(
        ({ expr }) => condition(expr, this.environment(new Map())).holds,
      ),
    );
    this.init = this.#transition("init", new Map());
    this.state = new Map(
      [...this.#variables].map(([key, { def }]) => [key, this.#unknown(def, key)]),
    );
    this.step = this.#transition("step", this.state);
    for (const role of ["init", "step"] as const) {
      for (const [key, { name }] of this.#variables) {
        const branch = this[role].branches.find(({ next }) => !next.has(key));
        if (branch === undefined) continue;
        const error = new Untranslatable(
          `a way through ${names[role]} that gives no value to ${name}`,
        );
        throw Object.assign(error, { reference: branch.route.at(-1)?.reference });
      }
    }
  }

  /** A state's values under the names that the explorer gives its variables. */
  named(state: State): [string, Value][] {
    const names = shortNames([...state.keys()].map((key) => this.#variables.get(key)?.name ?? key));
    return [...state.values()].map((value, index) => [at(names, index), value]);
  }

  /** Splits at each `and`, and through each name. */
  conjuncts(invariant: QuintEx, title: string, state: State): Conjunct[] {
    const split = (expr: QuintEx, name: string, env: Environment): Conjunct[] => {
      const def = env.scope.table.get(expr.id);
      if (expr.kind === "name" && def?.kind === "def") return split(def.expr, def.name, env);
      if (expr.kind === "app" && !def && ["and", "actionAll"].includes(expr.opcode))
        return expr.args.flatMap((arg) => split(arg, name, env));
      return [{ name, reference: expr.id, ...condition(expr, env) }];
    };
    return split(invariant, title, this.environment(state));
  }

  text(literal: string): Value {
    if (!this.texts.includes(literal)) this.texts.push(literal);
    return { kind: "str", term: integer(this.texts.indexOf(literal)) };
  }

  #transition(role: "init" | "step", state: State): Transition {
    const faults: Fault[] = [];
    const expr = expression(this.spec, this.names.main, this.names[role], role);
    return { branches: branchesOf(translate(expr, this.environment(state), faults)), faults };
  }

  #unknown(def: QuintConst | QuintVar, key: string): Value {
    try {
      return unknown(
        shapeOf(def.typeAnnotation, this.spec.parsed.table),
        `${def.name}@${key}`,
        this.universe,
      );
    } catch (error) {
      if (error instanceof Untranslatable) error.reference ??= def.id;
      throw error;
    }
  }

  environment(state: State): Environment {
    const outside: Environment["outside"] = {
      text: (literal) => this.text(literal),
      unique: (name) => `${name}!${this.#count++}`,
      variable: (def) => {
        const key = String(def.id);
        this.#variables.set(key, { def, name: def.name });
        return key;
      },
      constant: (def) => {
        const entry = this.constants.get(def.id) ?? [def.name, this.#unknown(def, String(def.id))];
        this.constants.set(def.id, entry);
        return entry[1];
      },
    };
    return { scope: new Scope(this.spec.parsed.table), locals: new Map(), state, outside };
  }
}

function condition(expr: QuintEx, env: Environment): Omit<Conjunct, "name" | "reference"> {
  const faults: Fault[] = [];
  const value = asBool(translate(expr, env, faults));
  return { value, faults, holds: and(value, not(some(faults.map(({ when }) => when)))) };
}
