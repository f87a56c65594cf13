import { createRequire } from "node:module";
import type { EvalFunction } from "@informalsystems/quint/dist/src/runtime/impl/builder.js";
import type * as Builtins from "@informalsystems/quint/dist/src/runtime/impl/builtins.js";
import type { Context, Register } from "@informalsystems/quint/dist/src/runtime/impl/Context.js";
import type * as Nondet from "@informalsystems/quint/dist/src/runtime/impl/nondet.js";
import { at } from "../at.js";
import { FALSE, TRUE, failure, success, type Result } from "./result.js";

// The live exports, which Quint's builder reads each time it compiles a choice.
const require = createRequire(import.meta.url);
const builtins =
  require("@informalsystems/quint/dist/src/runtime/impl/builtins.js") as typeof Builtins;
const nondet = require("@informalsystems/quint/dist/src/runtime/impl/nondet.js") as typeof Nondet;

/** The contents of every next-state register. */
export type Assignment = Result[];

interface Choice {
  readonly options: Assignment[];
  taken: number;
}

/**
 * Finds every way in which an action can succeed.
 *
 * Quint's `any` shuffles and its `nondet` retries, so enumerating random answers costs n! and n²
 * evaluations. These two operators are replaced instead. Each tries all of its alternatives once
 * and is false only if all are, as in Quint, so it also means the same inside a condition.
 */
export class Choices {
  /** Set when a choice was too large to list. */
  unbounded = false;
  /** The next-state registers; known only once everything is compiled. */
  registers: readonly Register[] = [];
  readonly #limit: number;
  #made: Choice[] = [];
  #position = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Runs `build`, in which Quint compiles choices to the exhaustive forms. */
  compile<T>(build: () => T): T {
    const { lazyBuiltinLambda } = builtins;
    const { evalNondet } = nondet;
    builtins.lazyBuiltinLambda = (op) => (op === "actionAny" ? this.#any : lazyBuiltinLambda(op));
    nondet.evalNondet = this.#nondet;
    try {
      return build();
    } finally {
      builtins.lazyBuiltinLambda = lazyBuiltinLambda;
      nondet.evalNondet = evalNondet;
    }
  }

  /** Adds each outcome of `action` to `found`. Returns Quint's error, if there is one. */
  collect(ctx: Context, action: EvalFunction, found: Assignment[]): Result | undefined {
    const outer = this.#made;
    const position = this.#position;
    const before = this.save();
    const made: Choice[] = (this.#made = []);
    try {
      do {
        this.#position = 0;
        const result = action(ctx);
        if (result.isLeft()) return result;
        if (result.value.toBool()) found.push(this.save());
        this.restore(before);
      } while (advance(made));
      return undefined;
    } finally {
      this.restore(before);
      this.#made = outer;
      this.#position = position;
    }
  }

  save(): Assignment {
    return this.registers.map((register) => register.value);
  }

  restore(values: Assignment): void {
    let index = 0;
    for (const register of this.registers) register.value = at(values, index++);
  }

  readonly #any = (ctx: Context, branches: EvalFunction[]): Result =>
    this.#choose((found) => {
      for (const branch of branches) {
        const error = this.collect(ctx, branch, found);
        if (error) return error;
      }
      return undefined;
    });

  readonly #nondet: typeof Nondet.evalNondet = (name, picked, set, body) => (ctx) =>
    this.#choose((found) => {
      const result = set(ctx);
      if (result.isLeft()) return result;
      if (!result.value.isSetLike) return failure(`nondet ${name} is not a oneOf of a set`);
      const size = result.value.cardinality();
      if (size.isLeft() || size.value > this.#limit) {
        this.unbounded = true;
        const extent = size.isLeft() ? "an infinite set" : `more than ${this.#limit} values`;
        return failure(`nondet ${name} picks from ${extent}`);
      }
      if (size.value === 0n) return undefined;
      for (const element of result.value) {
        picked.value = success(element);
        const error = this.collect(ctx, body, found);
        if (error) return error;
      }
      return undefined;
    });

  /** Lists a choice's options on the first visit; later runs of the same prefix reuse them. */
  #choose(list: (found: Assignment[]) => Result | undefined): Result {
    let choice = this.#made[this.#position++];
    if (choice === undefined) {
      const options: Assignment[] = [];
      const error = list(options);
      if (error) return error;
      // A choice that assigns nothing is a plain condition: one option stands for all.
      const same = (option: Assignment): boolean =>
        option.every((value, index) => value === options[0]?.[index]);
      choice = { options: options.every(same) ? options.slice(0, 1) : options, taken: 0 };
      this.#made.push(choice);
    }
    const option = choice.options[choice.taken];
    if (option === undefined) return FALSE;
    this.restore(option);
    return TRUE;
  }
}

/** Moves to the next combination of options, depth first. */
function advance(made: Choice[]): boolean {
  for (let last = made.at(-1); last !== undefined; last = made.at(-1)) {
    if (++last.taken < last.options.length) return true;
    made.pop();
  }
  return false;
}
