import type { BoundedQuery, BoundedResult } from "../bounded/query.js";

export type Engine = "z3" | "explorer";

export const ENGINE_NAMES = { z3: "Z3", explorer: "the explorer" } as const;

/** What one engine made of a request. It has no query if it was stopped or could not read one. */
export type Attempt = BoundedResult & { readonly query?: BoundedQuery };

/** How a request ended. */
export type Answer = Attempt & {
  readonly engine: Engine;
  /** Why Z3 did not answer, when `auto` took the explorer's answer. */
  readonly passedOver?: string;
};

/** One line that says which engine found what. */
export function describeAnswer(answer: Answer): string {
  if (answer.verdict === "unknown") return `no verdict: ${answer.cause}`;
  const engine = ENGINE_NAMES[answer.engine];
  const aside = answer.passedOver === undefined ? "" : ` (Z3: ${answer.passedOver})`;
  if (answer.verdict === "holds") {
    return `${engine} found no violation in any run of up to ${steps(answer.query?.length)}${aside}`;
  }
  const what = answer.verdict === "deadlock" ? "a deadlock" : `a violation of ${answer.invariant}`;
  return `${engine} found ${what} after ${steps(answer.trace.states.length - 1)}${aside}`;
}

function steps(count: number | undefined): string {
  return count === 1 ? "1 step" : `${count} steps`;
}
