import type { QuintEx, QuintVar } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { at } from "../at.js";
import { parseValue, type Trace } from "../itf/trace.js";
import type { Model } from "../proof/solver.js";
import { expression, shortNames } from "../quint/names.js";
import type { Spec } from "../quint/spec.js";
import { merge } from "../symbolic/merge.js";
import { selectors } from "../symbolic/picks.js";
import { FALSE, TRUE, and, every, integer, some, type Term } from "../symbolic/term.js";
import { unknown } from "../symbolic/unknowns.js";
import { NONE, Untranslatable, asBool, type Fault, type Value } from "../symbolic/value.js";
import { branchesOf, condensed } from "../translation/control.js";
import { Scope } from "../translation/scope.js";
import { shapeOf } from "../translation/shapes.js";
import type { State } from "../translation/system.js";
import { translate, type Environment } from "../translation/translator.js";
import { predicateOf } from "./start.js";
import { bound } from "./z3-start.js";
import { itfText, remembering } from "./z3-trace.js";

const MAX_SPLITS = 400;

/** One step of every run at once. Its state is a function of the picks so far. */
export interface Step {
  /** Some branch can be taken with these picks. */
  readonly enabled: Term;
  /** The branch that leads to `next` can. */
  readonly taken: Term;
  readonly next: State;
  readonly faults: readonly Fault[];
  /** Whether an unknown is one of this step's picks. */
  readonly isPick: (name: string) => boolean;
}

/** Translates a module step by step. Call it only while terms are shared. */
export class Steps {
  readonly #texts: string[] = [];
  readonly #variables = new Map<string, { def: QuintVar; name: string }>();
  /** The first state, if a predicate describes it. A variable that it leaves open has any value. */
  #open: Map<string, Value> | undefined;
  #count = 0;

  constructor(
    readonly spec: Spec,
    readonly main: string,
  ) {}

  start(text: string): Step {
    const init = predicateOf(this.spec, this.main, text);
    if (!init) return this.step(expression(this.spec, this.main, text, "init"), new Map());
    const next = new Map<string, Value>();
    const exist = every(bound(init, this.#environment(next), next));
    this.#open = next;
    const { value, faults } = this.conditions([init], next)[0] ?? { value: FALSE, faults: [] };
    return {
      enabled: and(exist, value),
      taken: and(exist, value),
      next,
      faults: faults.map((fault) => ({ ...fault, when: and(exist, fault.when) })),
      isPick: () => false,
    };
  }

  isOpen(state: State): boolean {
    return state === this.#open;
  }

  step(action: QuintEx, state: State): Step {
    try {
      return this.#step(action, state, MAX_SPLITS);
    } catch (error) {
      // Picks that stand side by side multiply their branches, perhaps past the limit.
      if (error instanceof Untranslatable) return this.#step(action, state, 1);
      throw error;
    }
  }

  #step(action: QuintEx, state: State, room: number): Step {
    const prefix = `${this.#count++}:`;
    const faults: Fault[] = [];
    const branches = branchesOf(
      translate(action, this.#environment(state, prefix, room), faults),
    ).filter(({ when }) => when !== FALSE);
    const tests = selectors(branches.length);
    const next = new Map<string, Value>();
    for (const [key, { def, name }] of this.#variables) {
      if (state.size > 0 && !state.has(key))
        faults.push({ when: TRUE, what: `init gives no value to ${name}`, reference: def.id });
      for (const { when, route } of branches.filter((branch) => !branch.next.has(key))) {
        const reference = route.at(-1)?.reference ?? action.id;
        faults.push({ when, what: `an action gives no value to ${name}`, reference });
      }
      next.set(
        key,
        merge(branches.map((branch, index) => [at(tests, index), branch.next.get(key) ?? NONE])),
      );
    }
    return {
      enabled: some(branches.map(({ when }) => when)),
      taken: some(branches.map(({ when }, index) => and(when, at(tests, index)))),
      next,
      faults: condensed(faults),
      isPick: (name) => name.startsWith(prefix),
    };
  }

  conditions(exprs: readonly QuintEx[], state: State): { value: Term; faults: readonly Fault[] }[] {
    const env = this.#environment(state);
    return exprs.map((expr) => {
      const faults: Fault[] = [];
      return { value: asBool(translate(expr, env, faults)), faults: condensed(faults) };
    });
  }

  trace(states: readonly State[], found: Model): Trace {
    const model = remembering(found);
    const names = shortNames([...this.#variables.values()].map(({ name }) => name));
    const slots = [...this.#variables.keys()]
      .map((key, index) => ({ key, name: at(names, index) }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    const entry = (state: State, key: string): ReturnType<typeof parseValue> =>
      parseValue(itfText(state.get(key) ?? NONE, model, this.#texts));
    return {
      source: this.spec.source,
      main: this.main,
      vars: slots.map(({ name }) => name),
      states: states.map((state) =>
        Object.fromEntries(slots.map(({ key, name }) => [name, entry(state, key)])),
      ),
    };
  }

  #environment(state: State, prefix = "", room = 1): Environment {
    const { table } = this.spec.parsed;
    const outside: Environment["outside"] = {
      splits: { room },
      text: (literal) => {
        if (!this.#texts.includes(literal)) this.#texts.push(literal);
        return { kind: "str", term: integer(this.#texts.indexOf(literal)) };
      },
      unique: (name) => `${prefix}${name}!${this.#count++}`,
      variable: (def) => {
        const key = String(def.id);
        this.#variables.set(key, { def, name: def.name });
        if (this.#open && !this.#open.has(key))
          this.#open.set(key, unknown(shapeOf(def.typeAnnotation, table), `${def.name}@${key}`));
        return key;
      },
      constant: (def) => {
        throw new Untranslatable(`the constant ${def.name}, which has no value,`);
      },
    };
    return { scope: new Scope(table), locals: new Map(), state, outside };
  }
}
