import { writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { SpecError, explore, formatTrace, } from "@capward/checker";
import { departure, simulate } from "@capward/checker/internal";
export const SEED = 1n;
const MAX_STATES = 250_000;
const SAVED_STEPS = 12;
/** Checks that an instance has the verdict that its tag promises. Throws if it has not. */
export function checkInstance(subject, instance) {
    return { holds, simulates, violates }[instance.kind](subject, instance);
}
function holds(subject, instance) {
    const { layout, name, spec } = subject;
    const { module, invariants } = instance;
    const found = search(spec, module, invariants);
    if (found.verdict === "violated") {
        const { invariant, steps, trace } = found.counterexample;
        const file = join(layout.buildOf(name), `counterexample-${module}.itf.json`);
        writeFileSync(file, formatTrace(trace, { status: "violation", invariant }));
        throw new SpecError(`${invariant} is violated at step ${steps}; see ${relative(layout.root, file)}`);
    }
    const graph = found.graph();
    const runs = simulate(spec, { main: module, invariants, seed: SEED, samples: 10, steps: 15 });
    const step = runs.map(departure(graph)).find((index) => index !== undefined);
    if (step !== undefined) {
        throw new SpecError(`a simulated trace leaves the explored graph at step ${step}; does a fold depend on the order of a set?`);
    }
    writeFileSync(layout.graph(name, module), `${JSON.stringify(graph)}\n`);
    const { states, transitions, observations } = found;
    return { result: { ...instance, states, transitions }, trace: excerpt(runs), observations };
}
function simulates({ spec }, instance) {
    const { module, invariants } = instance;
    const runs = simulate(spec, { main: module, invariants, seed: SEED, samples: 20, steps: 25 });
    return { result: instance, trace: excerpt(runs) };
}
function violates({ spec }, instance) {
    // One search for each, or an invariant that cannot fail could hide behind one that does.
    const [first] = instance.invariants.map((invariant) => {
        const found = search(spec, instance.module, [invariant]);
        if (found.verdict === "violated")
            return found;
        throw new SpecError(`the broken twin is not caught: ${invariant} holds in all ${found.states} states`);
    });
    if (!first)
        throw new SpecError("@violates names no invariant");
    const { invariant, steps, trace } = first.counterexample;
    const { states, transitions } = first;
    return {
        result: { ...instance, states, transitions, counterexample: { invariant, steps } },
        trace: formatTrace(trace, { status: "violation", invariant }),
    };
}
function search(spec, main, invariants) {
    const found = explore(spec, {
        main,
        invariants,
        label: "last",
        labelIsOptional: true,
        maxStates: MAX_STATES,
    });
    if (found.verdict === "incomplete")
        throw new SpecError(`exploration is incomplete: ${found.cause}`);
    return found;
}
function excerpt([longest]) {
    if (!longest)
        throw new SpecError("simulation gave no trace");
    return formatTrace({ ...longest, states: longest.states.slice(0, SAVED_STEPS + 1) }, { status: "ok" });
}
