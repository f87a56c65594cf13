import { zerog } from "@informalsystems/quint/dist/src/idGenerator.js";
import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { Solver } from "../../src/proof/solver.js";
import { withZ3 } from "../../src/proof/z3.js";
import type { Result } from "../../src/quint/result.js";
import { equal } from "../../src/symbolic/compare.js";
import { every, type Term } from "../../src/symbolic/term.js";
import type { Faults, Value } from "../../src/symbolic/value.js";
import type { Call } from "../../src/translation/call.js";
import { OPERATORS } from "../../src/translation/operators.js";
import type { State, System } from "../../src/translation/system.js";
import { translate } from "../../src/translation/translator.js";

export const valueOf = (system: System, expr: QuintEx, state: State = new Map(), faults?: Faults) =>
  translate(expr, system.environment(state), faults);

export const literal = (system: System, result: Result) =>
  valueOf(system, result.unwrap().toQuintEx(zerog));

/** That a symbolic state is the one that Quint has. */
export const isState = (system: System, state: State, vars: readonly string[], values: Result[]) =>
  every(
    system
      .named(state)
      .map(([name, value]) => equal(value, literal(system, values[vars.indexOf(name)]))),
  );

export function solving<T>(work: (ask: (...terms: Term[]) => Promise<string>) => Promise<T>) {
  return withZ3(async (z3) => {
    const solver = new Solver(z3);
    try {
      return await work(async (...terms) => {
        const answer = await solver.check(terms, { limit: 5_000_000 });
        return typeof answer === "object" ? "possible" : answer;
      });
    } finally {
      solver.close();
    }
  });
}

export async function mistranslating<T>(
  name: string,
  wrong: (call: Call) => Value,
  work: () => Promise<T>,
) {
  const right = OPERATORS.get(name)!;
  OPERATORS.set(name, wrong);
  try {
    return await work();
  } finally {
    OPERATORS.set(name, right);
  }
}
