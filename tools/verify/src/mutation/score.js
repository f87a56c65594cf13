import { WORDING } from "./subjects.js";
export const TARGET = 93;
function brief(code) {
    const line = code.replace(/\s+/g, " ");
    return line.length > 90 ? `${line.slice(0, 89)}…` : line;
}
/** A mutant with no verdict counts as a survivor. */
export function score(mutants, verdicts) {
    const how = ({ key }) => verdicts.get(key)?.killed?.how;
    const percent = (some) => (100 * some.filter(how).length) / some.length;
    const row = (name, some) => `${name}: ${some.filter(how).length} of ${some.length} killed (${(Math.floor(10 * percent(some)) / 10).toFixed(1)}%)`;
    const count = (kind) => mutants.filter((mutant) => how(mutant) === kind).length;
    const deciding = mutants.filter(({ file }) => !WORDING.includes(file));
    const packageOf = ({ file }) => file.slice(0, file.indexOf("/"));
    const summary = [
        row("All mutants", mutants),
        row("Without the files that only word messages", deciding),
        ...[...new Set(deciding.map(packageOf))].map((name) => row(`  ${name}`, deciding.filter((mutant) => packageOf(mutant) === name))),
        `Files that only word messages: ${WORDING.join(", ")}`,
        `Kills: ${count("divergence")} by a wrong step, ${count("crash")} by a crash, ${count("time-out")} by a time-out`,
        `Not tried: ${mutants.filter(({ key }) => !verdicts.has(key)).length}`,
    ].join("\n");
    const survivors = mutants
        .filter((mutant) => !how(mutant))
        .map(({ file, line, original, replacement }) => `${file}:${line}  ${brief(original)}  ⇒  ${brief(replacement)}\n`)
        .join("");
    return { summary, survivors, isOnTarget: percent(deciding) >= TARGET };
}
