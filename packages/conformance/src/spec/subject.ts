import { positive } from "../check/commands.js";
import type { WalkOptions } from "../check/walk-graph.js";
import { labelledAttempt } from "../graph/attempt.js";
import type { Derive } from "../graph/derived.js";
import type { Graph } from "../graph/graph.js";
import { decodeGraph } from "../graph/read-graph.js";
import { decoder, encoder } from "../itf/format-error.js";
import { decodeTrace, type Trace } from "../itf/trace.js";
import { ValueSchema } from "../itf/value-schema.js";
import { ConformanceError } from "../report/conformance-error.js";
import { printable } from "../report/printable.js";
import { seedOf } from "../report/report.js";
import { type Checker, loadChecker } from "./checker.js";

/** What to replay for a spec: its graph, or else random runs and the reason for them. */
export interface Subject {
  readonly derive: Derive;
  readonly graph?: Graph;
  readonly traces: readonly Trace[];
  readonly sampled?: string;
}

interface Options extends WalkOptions {
  readonly main?: string;
  readonly maxStates?: number;
}

const decodeValue = decoder(ValueSchema);
const encodeValue = encoder(ValueSchema);

function deriver(evaluate: ReturnType<Checker["derivedValues"]>, file: string): Derive {
  return (name, variables) => {
    const state = encodeValue(variables, file) as Parameters<typeof evaluate>[1];
    const value = evaluate(name, state);
    return value === undefined ? undefined : decodeValue(value, file, [name]);
  };
}

export async function readSubject(file: string, options: Options): Promise<Subject> {
  const maxStates = positive("maxStates", options.maxStates ?? 10_000);
  const runs = positive("runs", options.runs ?? 100);
  const maxSteps = positive("maxSteps", options.maxSteps ?? 30);
  const seed = BigInt.asUintN(64, BigInt(seedOf(options)));
  const checker = await loadChecker();
  const spec = checker.loadSpec(file);
  const main = checker.mainModule(spec, options.main, "the option main");
  const invariants = checker.declared(spec, main, "invariant");
  const simulate = (samples: number, steps: number, mbt: boolean): Trace[] =>
    checker
      .simulate(spec, { main, seed, samples, steps, invariants, mbt })
      .map(({ vars, states }) => decodeTrace({ vars, states }, main));
  const derive = deriver(checker.derivedValues(spec, main), file);
  const sample = (sampled: string, mbt: boolean): Subject => ({
    derive,
    sampled,
    traces: simulate(runs, maxSteps, mbt),
  });

  // A graph's edges do not say which action was taken, unless `last` does.
  const [start] = simulate(runs, 0, false);
  if (!labelledAttempt(start?.states[0]?.values.last))
    return sample("the spec has no variable last: { command, outcome }", true);

  const found = checker.explore(spec, { main, label: "last", maxStates });
  if (found.verdict === "holds")
    return { derive, graph: decodeGraph(found.graph(), file, derive), traces: [] };
  if (found.verdict === "incomplete" && /^(state limit|unbounded choice)/.test(found.cause))
    return sample(found.cause, false);
  const problem =
    found.verdict === "incomplete"
      ? found.cause
      : `the spec violates its invariant ${found.counterexample.invariant} at step ${found.counterexample.steps}`;
  throw new ConformanceError(printable(`${file}: ${problem}`));
}
