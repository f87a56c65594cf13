import { readFileSync } from "node:fs";
import { relative, sep } from "node:path";
import type { MutantResult } from "@stryker-mutator/api/core";
import { KINDS } from "./kinds.js";

const TARGET = 95;

interface Judged {
  readonly isKilled: boolean;
  /** Set if it changes no decision. */
  readonly kind: string | undefined;
  readonly shown: string;
}

function judge(
  { fileName, location: { start, end }, mutatorName, replacement, status }: MutantResult,
  project: string,
): Judged {
  const file = relative(project, fileName)
    .replaceAll(sep, "/")
    .replace(/^packages\/|src\//g, "");
  const lines = readFileSync(fileName, "utf8").split("\n");
  // Stryker counts lines and columns from 1.
  const from =
    lines.slice(0, start.line - 1).join("\n").length + (start.line > 1 ? 1 : 0) + start.column - 1;
  const to =
    lines.slice(0, end.line - 1).join("\n").length + (end.line > 1 ? 1 : 0) + end.column - 1;
  const original = lines.join("\n").slice(from, to);
  const declaration = lines
    .slice(0, start.line)
    .findLast(
      (line) =>
        /^( {2})?[\w#].*[({=]/.test(line) &&
        /^(\S| {2}(#?\w+(<.*)?\(.*[{(]$|get |static |private ))/.test(line) &&
        !/^ {2}(if|for|each|return|switch|while)\b/.test(line),
    );
  const inside = /(#?\w+)(<.*)?(\(|: .*=| =| \{)/.exec(declaration ?? "")?.[1] ?? "";
  const key = `${file} ${inside} ${mutatorName} ${original} => ${replacement}`.replace(/\s+/g, " ");
  const isKilled = status === "Killed" || status === "Timeout";
  const kind = KINDS.find(({ patterns }) => patterns.some((pattern) => pattern.test(key)));
  return { isKilled, kind: kind?.name, shown: `${key.slice(0, 220)} (line ${start.line})` };
}

function percent(mutants: readonly Judged[]): [number, string] {
  const killed = mutants.filter(({ isKilled }) => isKilled).length;
  const value = (100 * killed) / mutants.length;
  return [value, `${killed} of ${mutants.length} killed (${value.toFixed(1)}%)`];
}

/** Prints the scores and the survivors by kind, and says whether the target is met. */
export function score(results: readonly MutantResult[], project: string): boolean {
  const run = results.filter(({ status }) =>
    ["Killed", "Timeout", "Survived", "NoCoverage"].includes(status),
  );
  const all = run.map((result) => judge(result, project));
  const decisions = all.filter(({ kind }) => kind === undefined);
  const [value, text] = percent(decisions);
  console.log("\nSurvivors that may change a decision:");
  for (const { shown } of decisions.filter(({ isKilled }) => !isKilled)) console.log(`  ${shown}`);
  console.log("\nOther survivors:");
  for (const { name } of KINDS)
    console.log(
      `  ${all.filter(({ kind, isKilled }) => kind === name && !isKilled).length} ${name}`,
    );
  console.log(
    `\nAll mutants: ${percent(all)[1]}; ${results.length - run.length} more crashed the runner and are not counted`,
  );
  console.log(`Those that affect a decision: ${text}; the target is ${TARGET}%`);
  return value >= TARGET;
}
