import { types } from "node:util";
import type { QuintEx, QuintVar } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import {
  Builder,
  buildExpr,
  type EvalFunction,
} from "@informalsystems/quint/dist/src/runtime/impl/builder.js";
import { Context } from "@informalsystems/quint/dist/src/runtime/impl/Context.js";
import type {
  NamedRegister,
  VarStorage,
} from "@informalsystems/quint/dist/src/runtime/impl/VarStorage.js";
import { newRng } from "@informalsystems/quint/dist/src/rng.js";
import {
  newTraceRecorder,
  noExecutionListener,
} from "@informalsystems/quint/dist/src/runtime/trace.js";
import { at } from "../at.js";
import { SpecError } from "../spec-error.js";
import { checkAssumptions } from "./assumptions.js";
import { Choices, type Assignment } from "./choices.js";
import { expression, shortNames } from "./names.js";
import { PureCalls } from "./pure-calls.js";
import { failure, type Result } from "./result.js";
import { describeError, type Spec } from "./spec.js";

export interface Property {
  readonly name: string;
  readonly kind: "invariant" | "observation";
  readonly evaluate: EvalFunction;
}

export interface MachineOptions {
  readonly main: string;
  readonly init: string;
  readonly step: string;
  readonly invariants: readonly string[];
  readonly observations: readonly string[];
  readonly label: string | undefined;
  readonly labelIsOptional: boolean;
  /** Takes as the label a variable that the step never reads, if there is one: `label` first. */
  readonly findLabel?: boolean;
  readonly maxChoices: number;
}

/** The search cannot go on: a runtime error, or a choice that cannot be listed. */
export class Stuck extends Error {}

const UNSET = failure("a variable is read before it has a value");

/** One module, compiled by Quint's evaluator, seen as a transition system. */
export class Machine {
  /** Variable names, in the order of an assignment's values. */
  readonly vars: readonly string[];
  /** The label's place in `vars`, or -1. */
  readonly label: number;
  readonly properties: readonly Property[];
  readonly #spec: Spec;
  readonly #builder: Builder;
  readonly #choices: Choices;
  readonly #ctx: Context;
  readonly #current: readonly NamedRegister[];
  readonly #init: EvalFunction;
  readonly #step: EvalFunction;

  constructor(spec: Spec, options: MachineOptions) {
    checkAssumptions(spec, options.main);
    const step = expression(spec, options.main, options.step, "step");
    const init = expression(spec, options.main, options.init, "init");
    const property = (kind: Property["kind"]) => (name: string) => ({
      name,
      kind,
      expr: expression(spec, options.main, name, kind),
    });
    const properties = [
      ...options.invariants.map(property("invariant")),
      ...options.observations.map(property("observation")),
    ];
    const builder = new Builder(spec.parsed.table, false);
    const choices = new Choices(options.maxChoices);
    const calls = new PureCalls(spec);
    const compile = (expr: QuintEx): EvalFunction =>
      calls.compile(() => choices.compile(() => buildExpr(builder, expr)));

    // The builder asks for a variable once, when it first compiles a read: so step goes first.
    const read = new Set<NamedRegister>();
    const getVar = builder.getVar.bind(builder);
    builder.getVar = (variable) => {
      const register = getVar(variable);
      read.add(register);
      return register;
    };
    this.#step = compile(step);
    builder.getVar = getVar;
    this.#init = compile(init);
    this.properties = properties.map(({ expr, ...rest }) => ({ ...rest, evaluate: compile(expr) }));

    const storage = builder.varStorage;
    const slots = [...storage.vars];
    const names = shortNames(slots.map(([, register]) => register.name));
    const sorted = slots
      .map(([key, register], index) => ({ key, register, name: at(names, index) }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    this.vars = sorted.map(({ name }) => name);
    const twice = this.vars.find((name, index) => name === this.vars[index + 1]);
    if (twice !== undefined)
      throw new SpecError(`${options.main} has two variables named ${twice}`);
    this.#current = sorted.map(({ register }) => register);
    choices.registers = sorted.flatMap(({ key }) => storage.nextVars.get(key) ?? []);

    const named = sorted.findIndex(({ name, register }) =>
      [name, register.name].some((n) => n === options.label),
    );
    const unread = sorted.flatMap(({ register }, index) => (read.has(register) ? [] : [index]));
    this.label = !options.findLabel || unread.includes(named) ? named : (unread[0] ?? -1);
    if (options.label !== undefined && this.label < 0 && !options.labelIsOptional) {
      throw new SpecError(
        `label ${options.label} is not among the variables: ${this.vars.join(", ")}`,
      );
    }
    if (this.label >= 0 && read.has(at(this.#current, this.label))) {
      throw new SpecError(
        `${options.step} reads ${options.label}, so it cannot be the label: a label is write-only`,
      );
    }
    this.#spec = spec;
    this.#builder = builder;
    this.#choices = choices;
    this.#ctx = context(storage, choices);
  }

  /** A state in which reading any variable is an error. */
  blank(): Assignment {
    return this.vars.map(() => UNSET);
  }

  /** The compiled form of a part of a property. The part must not lie within an instance. */
  part(expr: QuintEx): EvalFunction {
    return buildExpr(this.#builder, expr);
  }

  /** The place in `vars` of a variable that is not within an instance, or -1. */
  place(variable: QuintVar): number {
    return this.#current.indexOf(this.#builder.getVar(variable));
  }

  initial(): Assignment[] {
    this.load(this.blank());
    return this.#outcomes(this.#init, "init");
  }

  successors(state: Assignment): Assignment[] {
    this.load(state);
    return this.#outcomes(this.#step, "step");
  }

  load(state: Assignment): void {
    let index = 0;
    for (const register of this.#current) register.value = at(state, index++);
    for (const cache of this.#ctx.varStorage.cachesToClear) cache.value = undefined;
  }

  /** Loads a state so that reading its label is an error. */
  loadWithoutLabel(state: Assignment): void {
    this.load(this.label < 0 ? state : state.with(this.label, UNSET));
  }

  /** A property's value in the loaded state, or undefined if evaluating it fails. */
  attempt(property: Property): boolean | undefined {
    const result = this.#evaluate(property);
    return typeof result === "boolean" ? result : undefined;
  }

  /** A property's value in the loaded state. */
  test(property: Property): boolean {
    const result = this.#evaluate(property);
    if (typeof result === "boolean") return result;
    throw this.#stuck(result, `${property.kind} ${property.name}`);
  }

  #evaluate(property: Property): boolean | Result {
    const found: Assignment[] = [];
    return this.#collect(property.evaluate, found) ?? found.length > 0;
  }

  #outcomes(action: EvalFunction, name: string): Assignment[] {
    const found: Assignment[] = [];
    const error = this.#collect(action, found);
    if (error) throw this.#stuck(error, name);
    for (const state of found) {
      const missing = state.findIndex((value) => value.isLeft());
      if (missing >= 0) throw new Stuck(`${name} gives no value to ${this.vars[missing]}`);
    }
    return found;
  }

  #collect(action: EvalFunction, found: Assignment[]): Result | undefined {
    try {
      return this.#choices.collect(this.#ctx, action, found);
    } catch (error) {
      // Quint throws when the expression as a whole is not a Boolean.
      return failure(types.isNativeError(error) ? error.message : String(error));
    }
  }

  #stuck(result: Result, where: string): Stuck {
    const kind = this.#choices.unbounded ? "unbounded choice" : "runtime error";
    const detail = result.isLeft() ? describeError(this.#spec, result.value) : "";
    return new Stuck(`${kind} in ${where}: ${detail}`);
  }
}

function context(storage: VarStorage, choices: Choices): Context {
  // Every `all` takes a snapshot, and Quint's own copies two maps to do so.
  Object.assign(storage, {
    snapshot: () => choices.save(),
    recoverSnapshot: (values: Assignment) => choices.restore(values),
  });
  const recorder = Object.assign(newTraceRecorder(0, newRng(0n)), noExecutionListener);
  const ctx = new Context(recorder, refuse("a random choice outside any and nondet"), storage);
  ctx.shift = refuse("then, reps or expect inside an action");
  return ctx;
}

function refuse(what: string): () => never {
  return () => {
    throw new Error(`${what} cannot be explored`);
  };
}
