import type { Edge, Graph } from "../graph/graph.js";
import { isUnit } from "../itf/value.js";
import { toPlain } from "../plain/to-plain.js";
import type { Failure, Problem } from "../run/failure.js";
import type { Divergence } from "./conformance-error.js";
import { printable } from "./printable.js";
import { show, showDifference } from "./show.js";

export function showCommand(graph: Graph, edge: Edge): string {
  const { action, args } = graph.parts.attempt(edge);
  return isUnit(args) ? action : `${action}(${show(toPlain(args))})`;
}

function showProblem(problem: Problem): string {
  if (problem.kind === "misuse") return problem.message;
  if (problem.kind === "threw") return `${problem.where} threw ${show(problem.error)}`;
  return `expected ${problem.subject} ${show(problem.expected)}, actual ${show(problem.actual)}`;
}

export function divergenceOf(graph: Graph, { moves, problem }: Failure): Divergence {
  const edge = moves.at(-1)?.edge;
  const action = edge ? graph.parts.attempt(edge).action : "start";
  const mismatch = problem.kind === "mismatch" ? problem : undefined;
  return {
    step: moves.length,
    action,
    expected: mismatch?.expected,
    actual: mismatch?.actual,
    summary: printable(`diverged at step ${moves.length} (${action}): ${showProblem(problem)}`),
  };
}

export const field = (name: string, text: string): string => `  ${`${name}:`.padEnd(10)}${text}`;

const showPicks = (picks: readonly number[]): string =>
  picks.some(Boolean) ? `  (picks ${picks.join(" ")})` : "";

function problemLines(problem: Problem, outcome: unknown): string[] {
  if (problem.kind === "misuse") return [field("problem", problem.message)];
  if (problem.kind === "threw") {
    const expected = outcome === undefined ? [] : [field("expected", `outcome ${show(outcome)}`)];
    return [...expected, field("actual", showProblem(problem))];
  }
  const { subject, expected, actual } = problem;
  return [
    field("expected", `${subject} ${show(expected)}`),
    field("actual", `${subject} ${show(actual)}`),
    ...showDifference(expected, actual, subject).map((line) => field("differs", line)),
  ];
}

/** The numbered steps, each with the spec's outcome, and then what went wrong at the last. */
export function describe(graph: Graph, failure: Failure): string[] {
  const { moves, problem, alternatives } = failure;
  const outcomeOf = (edge: Edge): unknown => {
    const { outcome } = graph.parts.attempt(edge);
    return outcome === undefined ? undefined : toPlain(outcome);
  };
  const steps = moves.map(({ edge, picks }, index) => {
    const outcome = outcomeOf(edge);
    const result = outcome === undefined ? "" : ` -> ${show(outcome, 100)}`;
    return `  ${index + 1}. ${showCommand(graph, edge)}${result}${showPicks(picks)}`;
  });
  const last = moves.at(-1)?.edge;
  return [
    `  0. start${showPicks(failure.picks)}`,
    ...steps,
    "",
    field("step", String(moves.length)),
    field("action", last ? showCommand(graph, last) : "start"),
    ...problemLines(problem, last && outcomeOf(last)),
    ...(alternatives > 0 ? [field("also", `${alternatives} other allowed, none matched`)] : []),
  ];
}
