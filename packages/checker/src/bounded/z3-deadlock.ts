import type { Model } from "../proof/solver.js";
import { same } from "../symbolic/integers.js";
import { children, exists, substitute } from "../symbolic/quantifier.js";
import type { Sharing } from "../symbolic/sharing.js";
import { TRUE, and, every, integer, not, truth, type Term } from "../symbolic/term.js";
import { Untranslatable } from "../symbolic/value.js";
import type { Runs } from "./z3-solver.js";

const MAX_ROUNDS = 200;
const SUBJECT = "whether there is a deadlock";

function unknownsIn(root: Term): (Term & { kind: "symbol" })[] {
  const [terms, bound] = [new Set([root]), new Set<Term>()];
  for (const term of terms) {
    if (term.kind === "exists") for (const name of term.bound) bound.add(name);
    for (const child of children(term)) terms.add(child);
  }
  return [...terms].filter((term) => term.kind === "symbol").filter((term) => !bound.has(term));
}

const valueIn = (model: Model, term: Term): Term =>
  term.sort === "bool" ? truth(model.holds(term)) : integer(model.number(term));

/**
 * A run to a state in which no picks enable the step. Z3 is slow at "for all" over Booleans, so
 * each round takes a state that the picks tried so far leave stuck, and looks for picks that free it.
 */
export async function findDeadlock(
  runs: Runs,
  terms: Sharing,
  enabled: Term,
  isPick: (name: string) => boolean,
): Promise<Model | undefined> {
  if (enabled === TRUE) return undefined;
  const unknowns = unknownsIn(enabled);
  const picks = unknowns.filter(({ name }) => isPick(name));
  const earlier = unknowns.filter(({ name }) => !isPick(name));
  if (picks.some(({ args }) => args.length > 0))
    throw new Untranslatable(
      "a search for deadlocks past a pick of a set or map with no fixed bounds",
    );
  const numbers = picks.filter(({ sort }) => sort === "int");
  const bits = picks.filter(({ sort }) => sort === "bool");
  const blocked = (chosen: [Term, Term][], open: Term[]): Term =>
    terms.during(() => not(exists(open, substitute(enabled, new Map(chosen)))));

  let stuck = TRUE;
  const canPin = picks.length > 0 && earlier.every(({ args }) => args.length === 0);
  for (let round = 0; canPin && round < MAX_ROUNDS; round++) {
    const run = await runs.find(stuck, SUBJECT);
    if (run === undefined) return undefined;
    const pinned = terms.during(() => every(earlier.map((term) => same(term, valueIn(run, term)))));
    const way = await runs.find(and(pinned, enabled), SUBJECT);
    if (way === undefined) return run;
    const chosen = (list: Term[]): [Term, Term][] => list.map((term) => [term, valueIn(way, term)]);
    // One fixed number often frees every state, and spares Z3 a quantifier.
    stuck = and(stuck, round === 0 ? blocked(chosen(picks), []) : blocked(chosen(bits), numbers));
  }
  return runs.find(and(stuck, blocked([], picks)), SUBJECT);
}
