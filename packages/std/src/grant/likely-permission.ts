// Guesses which permission a key was meant to be. Any dotted name is a valid custom permission.
import { isSlip } from "@capward/core/internal";
import { familyOf, isBuiltIn, PARTS } from "./permissions.js";

const OTHER_NAMES: Readonly<Record<string, string>> = {
  fs: "fs sf file files filesystem path paths dir dirs disk",
  "fs.read": "read fsread",
  "fs.write": "write fswrite",
  net: "net nte ent network host hosts http https fetch url urls",
  "net.connect": "connect netconnect",
  "net.listen": "listen netlisten",
  env: "env evn nev envs environment envvars vars variables",
  process: "process processes proc subprocess childprocess exec spawn run shell programs commands",
};
/** Last names that are taken to be spelt rightly. */
const VERBS = "read write create update delete insert select remove list query admin".split(" ");

/** Short words are one slip from too many others. */
const resembles = (name: string, word: string): boolean =>
  name === word || (word.length >= 5 && isSlip(name, word));

/** The built-in permission that a custom one looks like. */
export function builtInLike(key: string): string | undefined {
  if (isBuiltIn(key)) return undefined;
  const [first = "", ...rest] = key.toLowerCase().replace(/[_-]/g, "").split(".");
  const [found] =
    Object.entries(OTHER_NAMES).find(([, words]) =>
      words.split(" ").some((word) => resembles(first, word)),
    ) ?? [];
  if (found === undefined) return undefined;
  const exact = [found, ...rest].join(".");
  return PARTS.get(familyOf(found))?.includes(exact) ? exact : found;
}

export function endsInVerb(key: string): boolean {
  return VERBS.includes(key.slice(key.lastIndexOf(".") + 1));
}

/** One of `known`, or a common name beside it, from which a slip of the hand makes `key`. */
export function misspelt(key: string, known: readonly string[]): string | undefined {
  if (endsInVerb(key)) return undefined;
  const parent = key.slice(0, key.lastIndexOf(".") + 1);
  const common = parent === "" ? [] : VERBS.map((verb) => parent + verb);
  const plain = key.toLowerCase();
  // "db.shard1" is no misspelling of "db.shard2".
  const letters = (name: string): string => name.replace(/\d/g, "");
  return [...known, ...common].find(
    (name) => isSlip(plain, name.toLowerCase()) && letters(name) !== letters(key),
  );
}
