import { at } from "../at.js";
import type { Universe } from "../symbolic/unknowns.js";
import { Untranslatable } from "../symbolic/value.js";
import { actionOf, refutation, type Proof } from "./result.js";
import { failing, premises, routeOf, type Obligation } from "./obligations.js";
import type { Solver } from "./solver.js";

const UNIVERSES: readonly Universe[] = [
  { kind: "grid", size: 2 },
  { kind: "grid", size: 3 },
  { kind: "slots", size: 2 },
  { kind: "grid", size: 4 },
  { kind: "slots", size: 5 },
];

/** Looks for examples among small sets: Z3 seldom finds one under quantifiers. Each is a real one. */
export class Examples {
  readonly #known = new Map<Universe, readonly Obligation[]>();

  constructor(
    readonly solver: Solver,
    readonly limit: number,
    readonly translate: (universe: Universe) => readonly Obligation[],
  ) {}

  /** A step that takes the same route as `like` and breaks the invariant, in one of these universes. */
  async refute(like: Obligation, from: number, to?: number): Promise<Proof | undefined> {
    for (const universe of UNIVERSES.slice(from, to)) {
      for (const small of this.#like(like, universe)) {
        const answer = await this.solver.check([...premises(small), failing(small)], this);
        const found = typeof answer === "object" && refutation(small, answer);
        if (found) return found;
      }
    }
    return undefined;
  }

  /**
   * Adds conjuncts to `kept` until they rule out each small counterexample to the goal. That is a
   * good guess at what a proof needs. A counterexample that none rules out is a real one.
   */
  async needed(
    like: Obligation,
    goal: number | undefined,
    universe: number,
    kept: readonly number[],
    candidates: readonly number[],
  ): Promise<Proof | number[]> {
    const result = [...kept];
    for (const small of this.#like(like, at(UNIVERSES, universe))) {
      for (;;) {
        const model = await this.solver.check(
          [...premises(small, result), failing(small, goal)],
          this,
        );
        if (typeof model !== "object") break;
        const missing = candidates.find(
          (index) => !result.includes(index) && !model.holds(at(small.before, index).holds),
        );
        if (missing === undefined) return refutation(small, model) ?? result;
        result.push(missing);
      }
    }
    return result;
  }

  /** Undefined if there is an initial state and a step, and each branch of an `any` that must be taken can be. */
  async vacuity(
    all: readonly Obligation[],
    allowDeadBranches: boolean,
  ): Promise<Proof | undefined> {
    const seen = new Set<string>();
    for (const obligation of all) {
      for (const [depth, turn] of turnsOf(obligation).entries()) {
        if (seen.has(turn) || (allowDeadBranches && depth > 0)) continue;
        const answer = await this.#witness(all, turn, seen);
        if (answer === "found") continue;
        const action = actionOf(obligation, depth);
        const where =
          obligation.role === "init" ? "under the assumptions" : "while the invariant holds";
        const hint = depth > 0 ? "; to accept that, use --allow-dead-branches" : "";
        return answer === "impossible"
          ? {
              verdict: "unknown",
              reason: "vacuous",
              action,
              cause: `${action} can never happen ${where}${hint}`,
            }
          : {
              verdict: "unknown",
              reason: "undecided",
              action,
              cause: `Z3 found no example in which ${action} happens ${where}${hint}`,
            };
      }
    }
    return undefined;
  }

  async #witness(
    all: readonly Obligation[],
    turn: string,
    seen: Set<string>,
  ): Promise<"found" | "impossible" | "undecided"> {
    let result: "impossible" | "undecided" = "impossible";
    for (const universe of [...UNIVERSES, undefined]) {
      for (const candidate of universe ? this.#within(universe) : all) {
        if (!turnsOf(candidate).includes(turn)) continue;
        const answer = await this.solver.check(premises(candidate), this);
        if (typeof answer === "object") {
          for (const taken of turnsOf(candidate)) seen.add(taken);
          return "found";
        }
        if (!universe && answer === "undecided") result = answer;
      }
    }
    return result;
  }

  #like(like: Obligation, universe: Universe): readonly Obligation[] {
    const found = this.#within(universe).filter((other) => routeOf(other) === routeOf(like));
    return found.filter((small) => !small.branch || unlessTooLarge(() => small.after()).length > 0);
  }

  #within(universe: Universe): readonly Obligation[] {
    const list = this.#known.get(universe) ?? unlessTooLarge(() => this.translate(universe));
    this.#known.set(universe, list);
    return list;
  }
}

/** The role, and each alternative on the way. */
function turnsOf({ role, branch }: Obligation): string[] {
  return branch ? [role, ...branch.route.map(({ reference }) => `${role} ${reference}`)] : [];
}

function unlessTooLarge<T>(make: () => readonly T[]): readonly T[] {
  try {
    return make();
  } catch (error) {
    if (error instanceof Untranslatable) return [];
    throw error;
  }
}
