import { at } from "../at.js";
import { identityOf, isKnown } from "../symbolic/identity.js";
import { casesOf, fromCases } from "../symbolic/integers.js";
import { hasIndex } from "../symbolic/lists.js";
import { listed } from "../symbolic/members.js";
import { listOf, mapOf } from "../symbolic/merge.js";
import { variable } from "../symbolic/quantifier.js";
import type { Sharing } from "../symbolic/sharing.js";
import { FALSE, TRUE, and, every, integer, not, or, some, type Term } from "../symbolic/term.js";
import type { Value } from "../symbolic/value.js";
import type { State } from "../translation/system.js";
import type { Runs } from "./z3-solver.js";
import { remembering } from "./z3-trace.js";

const MAX_ROUNDS = 200;

/** Whether to keep a candidate. `path` says where it stands in a state, and `when` that it is there. */
type Keeps = (path: string, when: Term) => boolean;

/** The value without some of its candidates. It matters only where `context` holds. */
function pruned(value: Value, path: string, context: Term, keeps: Keeps): Value {
  if (isKnown(value)) return value;
  const kept = (label: unknown, when: Term): boolean =>
    keeps(`${path}/${String(label)}`, and(context, when));
  const inner = (part: Value, label: unknown, when: Term): Value =>
    pruned(part, `${path}/${String(label)}`, and(context, when), keeps);
  const number = (term: Term): Term => {
    const cases = casesOf(term);
    return cases ? fromCases(cases.filter(([when, n]) => kept(`=${n}`, when))) : term;
  };
  switch (value.kind) {
    case "bool":
      if (!kept(true, value.term)) return { kind: "bool", term: FALSE };
      return kept(false, not(value.term)) ? value : { kind: "bool", term: TRUE };
    case "int":
    case "str":
      return { kind: value.kind, term: number(value.term) };
    case "record":
    case "tuple": {
      const fields = [...value.fields].map(
        ([name, part]) => [name, inner(part, name, TRUE)] as const,
      );
      return { kind: value.kind, fields: new Map(fields) };
    }
    case "sum": {
      const live = [...value.variants].filter(([label, { when }]) => kept(label, when));
      const variants = live.map(
        ([label, { when, payload }]) =>
          [
            label,
            { when: live.length > 1 ? when : TRUE, payload: inner(payload, label, when) },
          ] as const,
      );
      return { kind: "sum", variants: new Map(variants) };
    }
    case "list":
      return listOf(number(value.length), value.items.length, (index) =>
        inner(at(value.items, index), index, hasIndex(value, integer(index))),
      );
    case "set": {
      const live = value.members?.filter(({ when, element }) => kept(identityOf(element), when));
      if (live === undefined) return value;
      return listed(
        live.map(({ when, element }) => ({
          when,
          element: inner(element, identityOf(element), when),
        })),
      );
    }
    case "map": {
      if (!value.entries?.every(({ element }) => isKnown(element))) return value;
      const live = value.entries.filter(({ when, element }) => kept(identityOf(element), when));
      return mapOf(listed(live), (key) =>
        inner(value.at(key), identityOf(key), value.keys.has(key)),
      );
    }
    default:
      return value;
  }
}

/**
 * Merging branches leaves candidates that no run gives together, and the next step would build on
 * those too. This drops each that Z3 shows to be impossible.
 */
export class Pruning {
  /** To keep a candidate is always sound, so one that was possible once is not asked about again. */
  readonly #possible = new Set<string>();

  constructor(
    readonly runs: Runs,
    readonly terms: Sharing,
  ) {}

  async apply(state: State): Promise<State> {
    const rebuilt = (keeps: Keeps): State =>
      this.terms.during(
        () => new Map([...state].map(([key, value]) => [key, pruned(value, key, TRUE, keeps)])),
      );
    let doubts: { path: string; when: Term; name: Term }[] = [];
    rebuilt((path, when) => {
      if (!this.#possible.has(path)) doubts.push({ path, when, name: variable("bool") });
      return true;
    });
    // With names, Z3 reads the conditions once and not in each round.
    this.runs.assume(every(doubts.map(({ when, name }) => or(not(name), when))));
    for (let round = 0; round < MAX_ROUNDS && this.runs.isBoolean; round++) {
      const run = await this.runs.find(
        some(doubts.map(({ name }) => name)),
        "what a state may hold",
      );
      if (run === undefined) {
        const impossible = new Set(doubts.map(({ when }) => when));
        return rebuilt((_, when) => !impossible.has(when));
      }
      const model = remembering(run);
      for (const { path, when } of doubts) if (model.holds(when)) this.#possible.add(path);
      doubts = doubts.filter(({ path }) => !this.#possible.has(path));
    }
    return state;
  }
}
