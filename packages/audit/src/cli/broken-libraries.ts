import { createRequire } from "node:module";
import { messageOf } from "../config/input-error.js";
import { ignore, jsonc, levenshtein, picomatch, resolver } from "../libraries.js";

export interface BrokenLibrary {
  readonly name: string;
  readonly reason: string;
}

/** The parsers are put to work, since native code and WebAssembly may load only then. */
const TRIALS: Readonly<Record<string, () => unknown>> = {
  "oxc-parser": async () => (await import("oxc-parser")).parseSync("a.ts", "let a: 1;").program,
  "hermes-parser": () => createRequire(import.meta.url)("hermes-parser").parse("let a;"),
  "oxc-resolver": () => new (resolver().ResolverFactory)({}),
  "jsonc-parser": jsonc,
  "fastest-levenshtein": levenshtein,
  ignore,
  picomatch,
  tar: () => import("tar"),
};

/** Loads each library that an audit may need, and gives those that fail. */
export async function brokenLibraries(): Promise<BrokenLibrary[]> {
  const broken: BrokenLibrary[] = [];
  for (const [name, trial] of Object.entries(TRIALS)) {
    try {
      await trial();
    } catch (error) {
      broken.push({ name, reason: messageOf(error).replace(/\nRequire stack:[^]*/, "") });
    }
  }
  return broken;
}
