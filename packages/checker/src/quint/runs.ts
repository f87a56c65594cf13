import { newRng } from "@informalsystems/quint/dist/src/rng.js";
import { Evaluator } from "@informalsystems/quint/dist/src/runtime/impl/evaluator.js";
import type { RuntimeValue } from "@informalsystems/quint/dist/src/runtime/impl/runtimeValue.js";
import { newTraceRecorder } from "@informalsystems/quint/dist/src/runtime/trace.js";
import { at } from "../at.js";
import { canonical } from "../itf/canonical.js";
import { parseValue, type Trace } from "../itf/trace.js";
import { SpecError } from "../spec-error.js";
import { checkAssumptions } from "./assumptions.js";
import { expression, mainModule, shortNames, tests } from "./names.js";
import { describeError, type Spec } from "./spec.js";

/** The module, the seed and the number of random runs. */
export interface Sampling {
  readonly main: string;
  readonly seed: bigint;
  readonly samples: number;
}

/**
 * Runs Quint's own simulator, as `quint run` does. Throws on a violation or a runtime error.
 *
 * @example
 * simulate(spec, { main: "large", seed: 1n, samples: 20, steps: 10, invariants: ["safe"] });
 */
export function simulate(
  spec: Spec,
  options: Sampling & {
    readonly steps: number;
    readonly invariants: readonly string[];
    /** Records each action and its picks, as `--mbt` does. */
    readonly mbt?: boolean;
  },
): Trace[] {
  const { samples, steps, invariants } = options;
  const main = mainModule(spec, options.main);
  checkAssumptions(spec, main);
  const init = expression(spec, main, "init", "init");
  const step = expression(spec, main, "step", "step");
  for (const name of invariants) expression(spec, main, name, "invariant");
  const run = (names: readonly string[]) => {
    const all = expression(
      spec,
      main,
      ["true", ...names.map((name) => `(${name})`)].join(" and "),
      "invariant",
    );
    const evaluator = seeded(spec, options.seed, samples, options.mbt);
    return { evaluator, ...evaluator.simulate(init, step, all, [], [], samples, steps, samples) };
  };
  const { evaluator, status, errors } = run(invariants);
  if (status === "error") {
    throw new SpecError(`runtime error in simulation: ${describeError(spec, at(errors, 0))}`);
  }
  if (status !== "ok") {
    const broken =
      invariants.find((name) => run([name]).status !== "ok") ?? invariants.join(" and ");
    throw new SpecError(`simulation with seed ${options.seed} violates ${broken}`);
  }
  const traces = evaluator.recorder.bestTraces.map(({ frame }) => toTrace(spec, main, frame.args));
  if (traces.every((trace) => trace.states.length === 0))
    throw new SpecError(`${main} has no initial state`);
  return traces.filter((trace) => trace.states.length > 0);
}

/** One test's outcome. A test of pure definitions has a trace with no states. */
export type Scenario = { readonly name: string } & (
  { readonly trace: Trace } | { readonly failure: string }
);

/**
 * Runs the definitions whose names end in `Test`, as `quint test` does.
 *
 * @example
 * runScenarios(spec, { main: "scenarios", seed: 1n, samples: 20 }).filter((run) => "failure" in run);
 */
export function runScenarios(spec: Spec, options: Sampling): Scenario[] {
  const main = mainModule(spec, options.main);
  checkAssumptions(spec, main);
  return tests(spec, main).map((test, index) => {
    // Each starts from the seed, so that adding a test changes no other test's trace.
    const evaluator = seeded(spec, options.seed, 1);
    const { status, errors } = evaluator.test(test, options.samples, index, () => {});
    if (status !== "passed") {
      const reasons = errors.map((error) => describeError(spec, error));
      return { name: test.name, failure: reasons.join("\n") || "it is not a Boolean" };
    }
    return { name: test.name, trace: toTrace(spec, main, evaluator.trace.get()) };
  });
}

function seeded(spec: Spec, seed: bigint, traces: number, mbt = false): Evaluator {
  const rng = newRng(seed);
  return new Evaluator(spec.parsed.table, newTraceRecorder(0, rng, traces), rng, mbt);
}

function toTrace(spec: Spec, main: string, records: readonly RuntimeValue[]): Trace {
  // A run that ends in an assertion or a refused action leaves a last state with no variables.
  const maps = records.map((record) => record.toOrderedMap()).filter((map) => map.size > 0);
  const qualified = [...new Set(maps.flatMap((map) => [...map.keys()]))];
  const vars = shortNames(qualified).map((short, index) =>
    at(qualified, index).startsWith("mbt::") ? at(qualified, index) : short,
  );
  const states = maps.map((map, step) =>
    Object.fromEntries(
      qualified.map((name, index) => {
        const value = map.get(name);
        if (value === undefined)
          throw new SpecError(`step ${step} of a run gives no value to ${name}`);
        return [at(vars, index), parseValue(canonical(value))];
      }),
    ),
  );
  return { source: spec.source, main, vars: vars.toSorted(), states };
}
