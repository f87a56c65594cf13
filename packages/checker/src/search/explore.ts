import { at } from "../at.js";
import { cover } from "../graph/cover.js";
import type { Graph } from "../graph/graph.js";
import type { Trace } from "../itf/trace.js";
import type { Assignment } from "../quint/choices.js";
import { Machine, Stuck } from "../quint/machine.js";
import { declared, mainModule } from "../quint/names.js";
import type { Spec } from "../quint/spec.js";
import { SpecError } from "../spec-error.js";
import { Properties } from "./properties.js";
import { Space } from "./space.js";

const DEFAULT_LIMIT = 1_000_000;

/** What to explore. The defaults are those of `quint run`. */
export interface ExploreOptions {
  readonly main?: string;
  readonly init?: string;
  readonly step?: string;
  /** Names or expressions. By default, the module's `invariant` declarations. */
  readonly invariants?: readonly string[];
  /** A write-only variable that labels edges and does not tell states apart. */
  readonly label?: string;
  /** Go on without a label if the module has no such variable. */
  readonly labelIsOptional?: boolean;
  readonly maxStates?: number;
  /** Called after each state is expanded. */
  readonly onProgress?: (progress: {
    states: number;
    transitions: number;
    waiting: number;
  }) => void;
}

type Ending =
  | { readonly verdict: "holds"; readonly graph: () => Graph }
  | { readonly verdict: "incomplete"; readonly cause: string }
  | {
      readonly verdict: "violated";
      readonly counterexample: {
        readonly invariant: string;
        readonly steps: number;
        readonly trace: Trace;
      };
    };

/** The verdict, with counts of what had been found when the search ended. */
export type Exploration = Ending & {
  readonly main: string;
  readonly states: number;
  readonly transitions: number;
  readonly deadlocks: number;
  readonly invariants: readonly string[];
  /** Whether each declared observation was reached. */
  readonly observations: Readonly<Record<string, boolean>>;
};

/** The full state in which the search arrived somewhere, and where it came from. */
interface Arrival {
  readonly state: number;
  readonly label: number;
  readonly from: Arrival | undefined;
}

/**
 * Visits every reachable state, breadth first.
 *
 * @example
 * const result = explore(loadSpec("counter.qnt"), { invariants: ["bounded"] });
 * if (result.verdict === "holds") console.log(result.graph().edges.length);
 */
export function explore(spec: Spec, options: ExploreOptions = {}): Exploration {
  const main = mainModule(spec, options.main);
  const invariants = options.invariants ?? declared(spec, main, "invariant");
  const observations = declared(spec, main, "observation");
  const maxStates = options.maxStates ?? DEFAULT_LIMIT;
  const machine = new Machine(spec, {
    main,
    init: options.init ?? "init",
    step: options.step ?? "step",
    invariants,
    observations,
    label: options.label,
    labelIsOptional: options.labelIsOptional ?? false,
    maxChoices: Math.max(maxStates, DEFAULT_LIMIT),
  });
  const space = new Space(machine.vars, machine.label);
  const properties = new Properties(machine);
  const queue: Arrival[] = [];
  let deadlocks = 0;

  function violation(invariant: string, end: Arrival): Ending {
    const states = [];
    for (let step: Arrival | undefined = end; step; step = step.from) {
      states.push(space.state(step.state, step.label));
    }
    const trace = { source: spec.source, main, vars: machine.vars, states: states.reverse() };
    return { verdict: "violated", counterexample: { invariant, steps: states.length - 1, trace } };
  }

  function arrive(from: Arrival | undefined, outcomes: Assignment[]): Ending | undefined {
    const seen = new Set<string>();
    for (const outcome of outcomes) {
      const state = space.stateId(outcome, maxStates);
      if (state === undefined) {
        return {
          verdict: "incomplete",
          cause: `state limit: there are more than ${maxStates} states`,
        };
      }
      const label = space.labelId(outcome);
      const key = `${state},${label}`;
      if (seen.has(key)) continue;
      seen.add(key);
      if (from) space.edges.push([from.state, state, label]);
      else space.initial.push([state, label]);
      const arrival = { state, label, from };
      if (state === queue.length) queue.push(arrival);
      const invariant = properties.violated(state, label, space.assignment(state, label));
      if (invariant !== undefined) return violation(invariant, arrival);
    }
    return undefined;
  }

  function search(): Ending {
    let ending = arrive(undefined, machine.initial());
    if (!ending && queue.length === 0) throw new SpecError(`${main} has no initial state`);
    for (let next = 0; !ending && next < queue.length; next++) {
      const from = at(queue, next);
      const outcomes = machine.successors(space.assignment(from.state, from.label));
      if (outcomes.length === 0) deadlocks++;
      ending = arrive(from, outcomes);
      const waiting = queue.length - next - 1;
      options.onProgress?.({ states: space.size, transitions: space.edges.length, waiting });
    }
    return ending ?? { verdict: "holds", graph };
  }

  function graph(): Graph {
    const contents = space.contents();
    const header = { format: "capward-graph", version: 1, source: spec.source, main } as const;
    return { ...header, ...contents, cover: cover(contents) };
  }

  let ending: Ending;
  try {
    ending = search();
  } catch (error) {
    if (!(error instanceof Stuck)) throw error;
    ending = { verdict: "incomplete", cause: error.message };
  }
  return {
    ...ending,
    main,
    states: space.size,
    transitions: space.edges.length,
    deadlocks,
    invariants,
    observations: Object.fromEntries(
      observations.map((name) => [name, properties.reached.has(name)]),
    ),
  };
}
