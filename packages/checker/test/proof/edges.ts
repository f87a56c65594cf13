import type { Spec } from "../../src/index.js";
import type { Assignment } from "../../src/quint/choices.js";
import { Machine } from "../../src/quint/machine.js";
import { and, some } from "../../src/symbolic/term.js";
import { System } from "../../src/translation/system.js";
import { random } from "./expressions.js";
import { isState, solving } from "./z3.js";

const isSame = (a: Assignment, b: Assignment) =>
  a.every((value, index) => value.unwrap().equals(b[index].unwrap()));

/**
 * Walks an instance with the explorer's machine. From each state, the translation must admit the
 * edges, and refuse states that are no successors: earlier ones, and successors with one variable changed.
 */
export function compareEdges(
  spec: Spec,
  main: string,
  { states = 8, edges = Infinity, nonEdges = 6 } = {},
) {
  const names = { main, init: "init", step: "step" };
  const machine = new Machine(spec, {
    ...names,
    invariants: [],
    observations: [],
    label: undefined,
    labelIsOptional: true,
    maxChoices: 10_000,
  });
  const system = new System(spec, names);
  const next = random(7);
  const sample = <T>(items: T[], count: number) =>
    items.length <= count ? items : Array.from({ length: count }, () => items[next(items.length)]);
  return solving(async (ask) => {
    const result = { edges: 0, nonEdges: 0, wrong: [] as string[] };
    const seen: Assignment[] = [];
    let from: Assignment | undefined;
    for (let step = 0; step <= states; step++) {
      const all = from ? machine.successors(from) : machine.initial();
      const successors = all.filter((a, index) => index === all.findIndex((b) => isSame(a, b)));
      seen.push(...successors);
      const mixed = sample(successors, 30).flatMap((to) =>
        to.map((_, index) => to.with(index, seen[next(seen.length)][index])),
      );
      const others = [...sample(seen, 30), ...mixed].filter(
        (to) => !successors.some((other) => isSame(to, other)),
      );
      const pinned = from ? [isState(system, system.state, machine.vars, from)] : [];
      const { branches } = from ? system.step : system.init;
      for (const [kind, expected, targets] of [
        ["edges", "possible", sample(successors, edges)],
        ["nonEdges", "impossible", sample(others, nonEdges)],
      ] as const) {
        for (const to of targets) {
          const answer = await ask(
            ...pinned,
            some(
              branches.map((branch) =>
                and(branch.when, isState(system, branch.next, machine.vars, to)),
              ),
            ),
          );
          result[kind]++;
          if (answer !== expected)
            result.wrong.push(`step ${step}: one of the ${kind} is ${answer}`);
        }
      }
      from = successors[next(successors.length)];
    }
    return result;
  });
}
