import { parseArgs } from "node:util";
import { InputError } from "../config/input-error.js";
import { suggest, suggestOrList } from "../config/suggest.js";

/** Each flag's placeholder ("" for a switch) and its line of help. */
export const FLAGS = {
  "include-deps": ["", "Also report the installed dependencies"],
  "deps-only": ["", "Report the dependencies and not the project"],
  "no-follow": ["", "Do not follow the project's imports into installed packages"],
  "min-risk": ["RISK", "Leave out findings below low, medium, high or critical"],
  "fail-on": ["RISK", "Exit 1 on a finding of this risk or higher"],
  only: ["LIST", "Keep these permissions or categories, such as fs,eval"],
  skip: ["LIST", "Leave out these permissions or categories"],
  baseline: ["", "Save the findings to capward-baseline.json"],
  diff: ["", "Show and fail on only what is not in the baseline"],
  "upgrade-baseline": ["", "Rewrite a version 1 baseline as version 2, if nothing is new"],
  "fail-on-new": ["", "Exit 1 if B has a finding that A has not"],
  format: ["NAME", "The output format"],
  output: ["FILE", "Write to a file instead of standard output"],
  all: ["", "List every finding, not only the worst"],
  quiet: ["", "Print less, and no progress"],
  config: ["FILE", "Read this file instead of DIR/capward.json"],
  ci: ["NAME", "Also write a workflow for github or gitlab"],
  force: ["", "Overwrite files that exist"],
  help: ["", "Show this help"],
} as const;

export const REPORT_FORMATS = ["text", "json", "sarif", "html"] as const;
export const SUMMARY_FORMATS = ["text", "json"] as const;
export const BADGE_FORMATS = ["svg", "json", "markdown"] as const;

export type Flag = keyof typeof FLAGS;

/** A parsed command line. */
export interface Call {
  readonly operands: readonly string[];
  has(flag: Flag): boolean;
  text(flag: Flag): string | undefined;
  /** Values from commas and from repeats of the flag. */
  list(flag: Flag): string[];
  choice<Word extends string>(flag: Flag, words: readonly Word[]): Word | undefined;
}

export function parseCall(args: readonly string[], accepted: readonly Flag[]): Call {
  const options = Object.fromEntries(
    accepted.map((flag) => [flag, { type: FLAGS[flag][0] ? "string" : "boolean" } as const]),
  );
  const { tokens, positionals } = parseArgs({
    args: [...args],
    options,
    strict: false,
    tokens: true,
  });
  const given = new Map<Flag, string[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { rawName, value = "", inlineValue } = token;
    const flag = accepted.find((name) => name === (rawName === "-h" ? "help" : token.name));
    if (flag === undefined) {
      const hint = suggest(
        rawName,
        accepted.map((name) => `--${name}`),
      );
      throw new InputError(`Unknown option ${rawName}.${hint || " See --help."}`);
    }
    const [placeholder] = FLAGS[flag];
    if (!placeholder && inlineValue) throw new InputError(`${rawName} takes no value.`);
    if (placeholder && (value === "" || (!inlineValue && value.startsWith("-")))) {
      throw new InputError(`${rawName} needs a value: ${rawName} ${placeholder}.`);
    }
    given.set(flag, [...(given.get(flag) ?? []), value]);
  }

  const text = (flag: Flag): string | undefined => given.get(flag)?.at(-1);
  return {
    operands: positionals,
    has: (flag) => given.has(flag),
    text,
    list: (flag) => (given.get(flag) ?? []).flatMap((v) => v.split(",")).map((v) => v.trim()),
    choice(flag, words) {
      const value = text(flag);
      return value === undefined ? undefined : oneOf(flag, value, words);
    },
  };
}

export function oneOf<Word extends string>(
  flag: Flag,
  value: string,
  words: readonly Word[],
): Word {
  const word = words.find((known) => known === value);
  if (word !== undefined) return word;
  throw new InputError(`--${flag} cannot be "${value}".${suggestOrList(value, words)}`);
}
