// Paths are only asked about.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Driver } from "@capward/conformance";
import { allows } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { dir } from "@capward/std";

interface PatternLine {
  readonly levels: readonly string[];
  readonly isAnchored: boolean;
  readonly onlyDirectories: boolean;
}

const longer = (words: string[][]): string[][] =>
  words.flatMap((word) => ["a", "b"].map((letter) => [...word, letter]));
const ONE = longer([[]]);
const TWO = longer(ONE);
const WORDS = [...ONE, ...TWO, ...longer(TWO)];
const NAMES = [
  ...WORDS,
  ...["E", "Ea", "aE", "EE", "*", "a ", "a\\"].map((name) => name.split("")),
];
/** The first and the last character of two code units that a name may hold. */
const WIDE = ["\u{10000}", "\u{10fffd}"];

function excepted(
  top: string,
  entry: string,
  asked: string[][],
  spell: (word: string[]) => string,
) {
  const cap = testRoot()
    .grant("fs")
    .within(dir(top, { except: [entry] }));
  const value = new Set(asked.filter((word) => !allows(cap, "fs.read", join(top, spell(word)))));
  return { tag: "Excepted", value };
}

export const walks = 5;

export default {
  start() {
    const top = mkdtempSync(join(tmpdir(), "capward-patterns-"));
    for (const path of TWO) mkdirSync(join(top, ...path), { recursive: true });
    return top;
  },
  actions: {
    MatchNames(top, pattern: string[], pick) {
      const wide = pick(WIDE);
      const spell = (word: string[]): string => word.join("").replaceAll("E", wide);
      return excepted(top, spell(pattern), NAMES, spell);
    },
    MatchPaths(top, { levels, isAnchored, onlyDirectories }: PatternLine, pick) {
      const stars = pick(["**", "***"]);
      const middle = levels.join(pick(["/", "/./", "//"])).replaceAll("**", stars);
      const start = isAnchored ? pick(["/", "./", `${top}/`]) : "";
      return excepted(top, start + middle + (onlyDirectories ? "/" : ""), WORDS, (path) =>
        join(...path),
      );
    },
  },
  stop: (top) => rmSync(top, { recursive: true }),
  outcomes: ["Excepted"],
} satisfies Driver<string>;
