import { declared, expression, mainModule } from "../quint/names.js";
import { place, type Spec } from "../quint/spec.js";
import { SpecError } from "../spec-error.js";
import type { Universe } from "../symbolic/unknowns.js";
import { Untranslatable } from "../symbolic/value.js";
import { System } from "../translation/system.js";
import { Examples } from "./examples.js";
import { induction } from "./induction.js";
import { obligations, type Obligation } from "./obligations.js";
import { actionOf, type Proof } from "./result.js";
import { Solver } from "./solver.js";
import { withZ3 } from "./z3.js";

/** What to prove, and how hard to try. */
export interface ProveOptions {
  /** A name or an expression. By default, all the module's `invariant` declarations together. */
  readonly invariant?: string;
  readonly main?: string;
  readonly init?: string;
  readonly step?: string;
  /** The most work for one query, in Z3's own units, which do not depend on the machine. */
  readonly limit?: number;
  /** Accepts a branch of an `any` that can never be taken, which otherwise makes a proof vacuous. */
  readonly allowDeadBranches?: boolean;
}

export const DEFAULT_LIMIT = 5_000_000;
const MAX_LIMIT = 2 ** 32 - 1;

/**
 * Asks Z3 whether an invariant holds initially and is kept by every step, for all values of the
 * constants that meet the assumptions. Calls share one Z3, and run in turn.
 *
 * @example
 * const proof = await prove(loadSpec("lock.qnt"), { invariant: "oneHolder" });
 * if (proof.verdict !== "proved") console.error(proof.cause);
 */
export async function prove(spec: Spec, options: ProveOptions = {}): Promise<Proof> {
  const {
    init = "init",
    step = "step",
    limit = DEFAULT_LIMIT,
    allowDeadBranches = false,
  } = options;
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_LIMIT)
    throw new SpecError(`limit must be a whole number from 1 to ${MAX_LIMIT}, got ${limit}`);
  const main = mainModule(spec, options.main);
  const title = options.invariant ?? declared(spec, main, "invariant").join(" and ");
  if (title === "") throw new SpecError(`${main} declares no invariant; name one with --invariant`);
  const invariant = expression(spec, main, title, "invariant");
  const translate = (universe?: Universe): Obligation[] =>
    obligations(new System(spec, { main, init, step }, universe), invariant, title);
  try {
    const all = translate();
    const conjuncts = all.flatMap((obligation) => obligation.after().map(({ name }) => name));
    return await withZ3(async (z3) => {
      const [exact, small] = [new Solver(z3), new Solver(z3)];
      try {
        const examples = new Examples(small, limit, translate);
        const failure =
          (await induction(all, exact, examples)) ??
          (await examples.vacuity(all, allowDeadBranches));
        const actions = all
          .filter(({ branch }) => branch)
          .map((obligation) => actionOf(obligation));
        return (
          failure ?? {
            verdict: "proved",
            actions: [...new Set(actions)],
            conjuncts: [...new Set(conjuncts)],
          }
        );
      } finally {
        exact.close();
        small.close();
      }
    });
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    return {
      verdict: "unknown",
      reason: "unsupported",
      cause: `${place(spec, error.reference)}: ${error.message} cannot be translated`,
    };
  }
}
