import { at } from "../at.js";
import { shortNames } from "../quint/names.js";
import { place } from "../quint/spec.js";
import { Untranslatable, type Value } from "../symbolic/value.js";
import type { Obligation } from "./obligations.js";
import { show } from "./show.js";
import type { Model } from "./solver.js";

/** A step that breaks the invariant. Its first state need not be reachable. Values are Quint text. */
export interface Counterexample {
  readonly constants: Readonly<Record<string, string>>;
  /** Empty where the initial action is at fault. */
  readonly state: Readonly<Record<string, string>>;
  /** What each `nondet` picked. */
  readonly picks: Readonly<Record<string, string>>;
  /** Empty where the action stops with a runtime error. */
  readonly next: Readonly<Record<string, string>>;
  /** Every named part of the invariant that does not hold in `next`. */
  readonly broken: readonly string[];
}

interface Failure {
  /** A sentence for the spec's author, which names the place. */
  readonly cause: string;
  /** The action at issue. One with no name goes by its place. */
  readonly action?: string;
  /** The innermost definition that holds the part of the invariant at issue. */
  readonly conjunct?: string;
}

/** What `prove` found. Only "proved" says that the invariant holds. */
export type Proof =
  | {
      readonly verdict: "proved";
      readonly actions: readonly string[];
      readonly conjuncts: readonly string[];
    }
  | (Failure & { readonly verdict: "not-inductive"; readonly counterexample: Counterexample })
  | (Failure & {
      readonly verdict: "unknown";
      readonly reason: "unsupported" | "undecided" | "vacuous";
    });

/** The innermost named alternative among the first `depth` that the branch takes. */
export function actionOf({ system, role, branch }: Obligation, depth?: number): string {
  const route = branch?.route.slice(0, depth) ?? [];
  const name = route.findLast((turn) => turn.name !== undefined)?.name ?? system.names[role];
  const last = route.at(-1);
  return last && last.name === undefined
    ? `${name} at ${place(system.spec, last.reference)}`
    : name;
}

/** The prover starts from any state that meets the invariant, and so from a map with any keys. */
function keysHint({ system, role }: Obligation): string {
  const maps =
    role === "init" ? [] : system.named(system.state).filter(([, { kind }]) => kind === "map");
  const name = maps.length === 1 ? at(maps, 0)[0] : "m";
  const where = maps.length > 0 ? "the invariant" : "the invariant or an assumption";
  return `If the key is always there, say so in ${where}, as in ${name}.keys() == …`;
}

/** Reads a model in which the obligation fails. */
export function refutation(obligation: Obligation, model: Model): Proof | undefined {
  const { system, role, branch } = obligation;
  const action = actionOf(obligation);
  const broken = obligation.after().filter(({ holds }) => !model.holds(holds));
  const [first] = broken;
  const fault = (first ?? obligation).faults.find(({ when }) => model.holds(when));
  if (fault?.isAmbiguous)
    throw Object.assign(new Untranslatable(fault.what), { reference: fault.reference });
  const error = fault && `a runtime error at ${place(system.spec, fault.reference)}: ${fault.what}`;
  const part = first && `${first.name} (${place(system.spec, first.reference)})`;
  if (!part && !error) return undefined;
  const shown = (values: Iterable<readonly [string, Value]>): Record<string, string> =>
    Object.fromEntries(
      [...values].map(([name, value]) => [name, show(value, model, system.texts)]),
    );
  const outcome = role === "init" ? "does not establish" : "does not keep";
  const cause = part
    ? `${action} ${outcome} ${part}${error ? `, which meets ${error}` : ""}`
    : `${action} meets ${error}`;
  const constants = [...system.constants.values()];
  const names = shortNames(constants.map(([name]) => name));
  return {
    verdict: "not-inductive",
    cause: fault?.what === "a map lacks the key" ? `${cause}. ${keysHint(obligation)}` : cause,
    action,
    ...(first && { conjunct: first.name }),
    counterexample: {
      state: shown(role === "init" ? [] : system.named(system.state)),
      picks: shown(branch?.picks ?? []),
      next: shown(branch ? system.named(branch.next) : []),
      constants: shown(constants.map(([, value], index) => [at(names, index), value])),
      broken: [...new Set(broken.map(({ name }) => name))],
    },
  };
}
