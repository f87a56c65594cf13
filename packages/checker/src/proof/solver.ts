import type { Z3_ast, Z3_context, Z3_model, Z3_sort } from "z3-solver";
import { at } from "../at.js";
import { FALSE, type Sort, type Term } from "../symbolic/term.js";
import type { Z3 } from "./z3.js";

/** The values that Z3 found. It lasts as long as its solver. */
export interface Model {
  holds(term: Term): boolean;
  number(term: Term): bigint;
}

export type Answer = Model | "impossible" | "undecided";

export interface Incremental {
  assume(term: Term): void;
  /** Whether these unknown Booleans can be true, beside all that is assumed. */
  check(literals: readonly Term[]): Promise<Answer>;
  close(): void;
}

export interface Effort {
  /** Z3's own count of its work, which does not depend on the machine. */
  readonly limit: number;
  readonly seed?: number;
  /** Makes it a quick try at "impossible", which uses each quantifier only where it matches, this often in all. */
  readonly instances?: number;
  /** Puts off long chains of quantifiers, each of which is used on what the last gave. */
  readonly isShallow?: boolean;
}

// Some of Z3's arithmetic does not count its work.
const MAX_QUERY_MS = 120_000;

/** Asks Z3 about terms. */
export class Solver {
  readonly #z3: Z3;
  readonly #context: Z3_context;
  readonly #known = new WeakMap<Term, Z3_ast>();
  readonly #sorts: Record<Sort, Z3_sort>;
  readonly #names = new Map<string, number>();

  constructor(z3: Z3) {
    const config = z3.mk_config();
    this.#z3 = z3;
    this.#context = z3.mk_context(config);
    z3.del_config(config);
    this.#sorts = { bool: z3.mk_bool_sort(this.#context), int: z3.mk_int_sort(this.#context) };
  }

  close(): void {
    this.#z3.del_context(this.#context);
  }

  /** Whether the terms can all be true. */
  async check(
    terms: readonly Term[],
    { limit, seed = 0, instances, isShallow }: Effort,
  ): Promise<Answer> {
    if (terms.includes(FALSE)) return "impossible";
    const [z3, c] = [this.#z3, this.#context];
    const asts = terms.map((term) => this.#ast(term));
    const solver = z3.mk_simple_solver(c);
    z3.solver_inc_ref(c, solver);
    const timer = setTimeout(() => z3.solver_interrupt(c, solver), MAX_QUERY_MS);
    try {
      const params = z3.mk_params(c);
      z3.params_inc_ref(c, params);
      z3.params_set_uint(c, params, z3.mk_string_symbol(c, "rlimit"), limit);
      z3.params_set_uint(c, params, z3.mk_string_symbol(c, "random_seed"), seed);
      if (isShallow)
        z3.params_set_double(c, params, z3.mk_string_symbol(c, "qi.eager_threshold"), 3);
      if (instances !== undefined) {
        z3.params_set_bool(c, params, z3.mk_string_symbol(c, "mbqi"), false);
        z3.params_set_uint(c, params, z3.mk_string_symbol(c, "qi.max_instances"), instances);
      }
      this.#checked(z3.solver_set_params(c, solver, params));
      z3.params_dec_ref(c, params);
      for (const ast of asts) this.#checked(z3.solver_assert(c, solver, ast));
      const answer: number = await z3.solver_check(c, solver);
      if (answer === -1) return "impossible";
      return answer === 1
        ? this.#model(this.#checked(z3.solver_get_model(c, solver)))
        : "undecided";
    } finally {
      clearTimeout(timer);
      z3.solver_dec_ref(c, solver);
    }
  }

  /** A solver that keeps what it has learnt. */
  incremental(limit: number): Incremental {
    const [z3, c] = [this.#z3, this.#context];
    const solver = z3.mk_simple_solver(c);
    z3.solver_inc_ref(c, solver);
    const params = z3.mk_params(c);
    z3.params_inc_ref(c, params);
    z3.params_set_uint(c, params, z3.mk_string_symbol(c, "rlimit"), limit);
    this.#checked(z3.solver_set_params(c, solver, params));
    z3.params_dec_ref(c, params);
    return {
      assume: (term) => this.#checked(z3.solver_assert(c, solver, this.#ast(term))),
      check: async (literals) => {
        const asts = literals.map((term) => this.#ast(term));
        const timer = setTimeout(() => z3.solver_interrupt(c, solver), MAX_QUERY_MS);
        try {
          const answer: number = await z3.solver_check_assumptions(c, solver, asts);
          if (answer !== 1) return answer === -1 ? "impossible" : "undecided";
          return this.#model(this.#checked(z3.solver_get_model(c, solver)));
        } finally {
          clearTimeout(timer);
        }
      },
      close: () => z3.solver_dec_ref(c, solver),
    };
  }

  #model(model: Z3_model): Model {
    const [z3, c] = [this.#z3, this.#context];
    z3.model_inc_ref(c, model);
    const evaluate = (term: Term): Z3_ast => {
      const value = z3.model_eval(c, model, this.#ast(term), true);
      if (value === null) throw new Error("Z3 could not evaluate a term in its model");
      return value;
    };
    return {
      holds: (term) => z3.is_eq_ast(c, evaluate(term), z3.mk_true(c)),
      number: (term) => BigInt(this.#checked(z3.get_numeral_string(c, evaluate(term)))),
    };
  }

  // Z3 reports an error only when asked, and forgets it at the next call.
  #checked<T>(result: T): T {
    const code = this.#z3.get_error_code(this.#context);
    if (code) throw new Error(`Z3: ${this.#z3.get_error_msg(this.#context, code)}`);
    return result;
  }

  #ast(term: Term): Z3_ast {
    let ast = this.#known.get(term);
    if (ast === undefined) this.#known.set(term, (ast = this.#checked(this.#build(term))));
    return ast;
  }

  #build(term: Term): Z3_ast {
    const [z3, c] = [this.#z3, this.#context];
    if (term.kind === "literal") {
      if (term.sort === "int") return z3.mk_numeral(c, String(term.value), this.#sorts.int);
      return term.value ? z3.mk_true(c) : z3.mk_false(c);
    }
    if (term.kind === "exists") {
      const bound = term.bound.map((name) => z3.to_app(c, this.#ast(name)));
      return z3.mk_exists_const(c, 1, bound, [], this.#ast(term.body));
    }
    const args = term.args.map((arg) => this.#ast(arg));
    switch (term.kind) {
      case "symbol": {
        // Numbered in order of use, so that earlier proofs do not sway Z3's search.
        const id = this.#names.get(term.name) ?? this.#names.size;
        this.#names.set(term.name, id);
        const domain = term.args.map(({ sort }) => this.#sorts[sort]);
        return z3.mk_app(
          c,
          z3.mk_func_decl(c, z3.mk_string_symbol(c, `u${id}`), domain, this.#sorts[term.sort]),
          args,
        );
      }
      case "cases":
        return term.values
          .map((value) => z3.mk_numeral(c, String(value), this.#sorts.int))
          .reduceRight((rest, value, index) => z3.mk_ite(c, at(args, index), value, rest));
      case "and":
        return z3.mk_and(c, args);
      case "or":
        return z3.mk_or(c, args);
      case "not":
        return z3.mk_not(c, at(args, 0));
      case "ite":
        return z3.mk_ite(c, at(args, 0), at(args, 1), at(args, 2));
      case "=":
        return z3.mk_eq(c, at(args, 0), at(args, 1));
      case "<=":
        return z3.mk_le(c, at(args, 0), at(args, 1));
      case "+":
        return z3.mk_add(c, args);
      case "-":
        return z3.mk_sub(c, args);
      case "*":
        return z3.mk_mul(c, args);
      case "div":
        return z3.mk_div(c, at(args, 0), at(args, 1));
      default:
        return z3.mk_mod(c, at(args, 0), at(args, 1));
    }
  }
}
