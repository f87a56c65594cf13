import type { Incremental, Model, Solver } from "../proof/solver.js";
import { children, variable } from "../symbolic/quantifier.js";
import { FALSE, TRUE, not, type Term } from "../symbolic/term.js";

/** Z3 gave up on a question. */
export class Undecided extends Error {}

/** The runs so far, as facts that Z3 keeps between questions. */
export class Runs {
  readonly #booleans = new Set<Term>();
  #isBoolean = true;
  readonly #z3: Incremental;

  constructor(solver: Solver, limit: number) {
    this.#z3 = solver.incremental(limit);
  }

  /** No integer or quantifier has turned up so far. */
  get isBoolean(): boolean {
    return this.#isBoolean;
  }

  close(): void {
    this.#z3.close();
  }

  assume(fact: Term): void {
    if (fact === TRUE) return;
    this.#isBoolean &&= this.#hasOnlyBooleans(fact);
    this.#z3.assume(fact);
  }

  /** A run in which the term holds, if there is one. `subject` names the question. */
  async find(term: Term, subject: string): Promise<Model | undefined> {
    if (term === FALSE) return undefined;
    const asked = variable("bool");
    this.assume({ kind: "or", sort: "bool", args: [not(asked), term] });
    const answer = await this.#z3.check([asked]);
    if (answer === "undecided") throw new Undecided(`Z3 could not decide ${subject}`);
    this.assume(not(asked));
    return answer === "impossible" ? undefined : answer;
  }

  #hasOnlyBooleans(root: Term): boolean {
    const pending = [root];
    for (let term = pending.pop(); term; term = pending.pop()) {
      if (this.#booleans.has(term)) continue;
      if (term.sort === "int" || term.kind === "exists") return false;
      if (term.kind === "symbol" && term.args.length > 0) return false;
      this.#booleans.add(term);
      for (const child of children(term)) pending.push(child);
    }
    return true;
  }
}
