import { printable } from "../printable.js";
import type { Exploration, ExploreOptions } from "../search/explore.js";

/** What `--json` prints. `file` is where the counterexample was saved. */
export function jsonReport(result: Exploration, file: string): string {
  const { verdict, states, transitions, deadlocks, invariants, observations } = result;
  const found = result.verdict === "violated" ? result.counterexample : undefined;
  return JSON.stringify({
    verdict,
    states,
    transitions,
    counterexample: found && { steps: found.steps, invariant: found.invariant, file },
    cause: result.verdict === "incomplete" ? result.cause : undefined,
    deadlocks,
    invariants,
    observations,
  });
}

export function textReport(result: Exploration, file: string): string {
  const lines = [
    `${result.main}: ${result.verdict} (${result.states} states, ${result.transitions} transitions)`,
  ];
  if (result.verdict === "incomplete") lines.push(result.cause);
  else if (result.verdict === "violated") {
    const { invariant, steps } = result.counterexample;
    lines.push(`${invariant} fails after ${steps} ${steps === 1 ? "step" : "steps"}: ${file}`);
  } else {
    lines.push(`invariants: ${result.invariants.join(", ") || "none given or declared"}`);
    if (result.deadlocks > 0) lines.push(`states with no successor: ${result.deadlocks}`);
    for (const [name, reached] of Object.entries(result.observations)) {
      lines.push(`${reached ? "reached" : "NOT reached"}: ${name}`);
    }
  }
  return printable(lines.join("\n"));
}

/** Runs a search with a live count on the terminal, if there is one. */
export function withProgress<T>(search: (onProgress: ExploreOptions["onProgress"]) => T): T {
  if (!process.stderr.isTTY) return search(undefined);
  const clear = "\r\u001b[K";
  let shown = 0;
  try {
    return search(({ states, transitions, waiting }) => {
      if (Date.now() - shown < 100) return;
      shown = Date.now();
      process.stderr.write(
        `${clear}${states} states, ${transitions} transitions, ${waiting} waiting`,
      );
    });
  } finally {
    process.stderr.write(clear);
  }
}
