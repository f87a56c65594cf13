import type { Trace } from "../itf/trace.js";
import type { Assignment } from "../quint/choices.js";
import { Machine, Stuck } from "../quint/machine.js";
import type { Spec } from "../quint/spec.js";
import { Properties } from "../search/properties.js";
import { Space } from "../search/space.js";
import { Unlisted, statesMeeting } from "./listing.js";
import type { BoundedQuery, BoundedResult } from "./query.js";
import { predicateOf } from "./start.js";

const LIMIT = 1_000_000;

class TooMany extends Error {}

interface Arrival {
  readonly state: number;
  readonly label: number;
  readonly from: Arrival | undefined;
}

/** Answers by visiting every state within the bound, one depth at a time. */
export function checkWithExplorer(spec: Spec, query: BoundedQuery): BoundedResult {
  const root = predicateOf(spec, query.main, query.init);
  const machine = new Machine(spec, {
    main: query.main,
    init: root ? "false" : query.init,
    step: query.step,
    invariants: query.invariants,
    observations: root ? [`and(${query.init})`] : [],
    label: "last",
    labelIsOptional: true,
    findLabel: true,
    maxChoices: LIMIT,
  });
  const space = new Space(machine.vars, machine.label);
  const properties = new Properties(machine);
  let level: Arrival[] = [];
  let violation: BoundedResult | undefined;

  function traceTo(end: Arrival): Trace {
    const states = [];
    for (let step: Arrival | undefined = end; step; step = step.from) {
      states.push(space.state(step.state, step.label));
    }
    return { source: spec.source, main: query.main, vars: machine.vars, states: states.reverse() };
  }

  function arrive(from: Arrival | undefined, outcomes: Assignment[]): void {
    for (const outcome of outcomes) {
      if (violation) return;
      const known = space.size;
      const state = space.stateId(outcome, LIMIT);
      if (state === undefined) throw new TooMany(`there are more than ${LIMIT} states`);
      const arrival = { state, label: space.labelId(outcome), from };
      if (state === known) level.push(arrival);
      const invariant = properties.violated(state, arrival.label, outcome);
      if (invariant !== undefined) {
        violation = { verdict: "violated", invariant, trace: traceTo(arrival) };
      }
    }
  }

  function search(): BoundedResult {
    const predicate = machine.properties.at(-1);
    const start = root && predicate && { root, predicate };
    arrive(undefined, start ? statesMeeting(spec, machine, start, LIMIT) : machine.initial());
    if (level.length === 0) {
      return { verdict: "unknown", reason: "error", cause: `${query.main} has no initial state` };
    }
    for (let depth = 0; !violation && depth < query.length && level.length > 0; depth++) {
      const sources = level;
      level = [];
      for (const from of sources) {
        // A deadlock at this depth is one step shorter than a violation, so the depth is finished.
        if (violation && !query.deadlocks) break;
        const outcomes = machine.successors(space.assignment(from.state, from.label));
        if (outcomes.length === 0 && query.deadlocks) {
          return { verdict: "deadlock", trace: traceTo(from) };
        }
        arrive(from, outcomes);
      }
    }
    return violation ?? { verdict: "holds" };
  }

  try {
    return search();
  } catch (error) {
    if (violation) return violation;
    if (error instanceof TooMany) return unknown("limit", error);
    if (error instanceof Unlisted) return unknown("unsupported", error);
    if (!(error instanceof Stuck)) throw error;
    return unknown(error.message.startsWith("unbounded choice") ? "unsupported" : "error", error);
  }
}

function unknown(reason: "unsupported" | "limit" | "error", error: Error): BoundedResult {
  return { verdict: "unknown", reason, cause: error.message };
}
