// The two scores, and how the mutants were killed.
import type { Mutant } from "./instrument.js";
import { WORDING } from "./subjects.js";
import type { Verdict } from "./trial.js";

/** A mutant with no verdict counts as a survivor. */
export function score(mutants: readonly Mutant[], verdicts: ReadonlyMap<string, Verdict>): string {
  const how = ({ key }: Mutant): string | undefined => verdicts.get(key)?.killed?.how;
  const percent = (some: readonly Mutant[]): number =>
    (100 * some.filter(how).length) / some.length;
  const row = (name: string, some: readonly Mutant[]): string =>
    `${name}: ${some.filter(how).length} of ${some.length} killed (${(Math.floor(10 * percent(some)) / 10).toFixed(1)}%)`;
  const count = (kind: string): number => mutants.filter((mutant) => how(mutant) === kind).length;
  const deciding = mutants.filter(({ file }) => !WORDING.includes(file));
  const packageOf = ({ file }: Mutant): string => file.slice(0, file.indexOf("/"));
  return [
    row("All mutants", mutants),
    row("Without the files that only word messages", deciding),
    ...[...new Set(deciding.map(packageOf))].map((name) =>
      row(
        `  ${name}`,
        deciding.filter((mutant) => packageOf(mutant) === name),
      ),
    ),
    `Files that only word messages: ${WORDING.join(", ")}`,
    `Kills: ${count("divergence")} by a wrong step, ${count("crash")} by a crash, ${count("time-out")} by a time-out`,
    `Survivors that no replay reaches: ${mutants.filter((mutant) => !how(mutant) && verdicts.get(mutant.key)?.outlived.length === 0).length}`,
    `Not tried: ${mutants.filter(({ key }) => !verdicts.has(key)).length}`,
  ].join("\n");
}
