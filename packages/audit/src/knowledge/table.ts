import type { Risk } from "../types.js";

/** A built-in function, object or module that needs a permission. */
export interface Api {
  name: string;
  permission: string;
  risk: Risk;
  description: string;
}

/** What a path into a built-in module or the global object leads to. */
export type Match =
  // So is everything below it.
  | { kind: "harmless" }
  // It has members worth following; `api` describes handing all of it to unknown code.
  | { kind: "namespace"; api: Api; isQuiet?: true; contents?: Match }
  // Its members match the same. The `flag` argument can make it write.
  | { kind: "function"; api: Api; flag?: { argument: number; writing: Api } }
  // Reading it, or anything below it, is the use. A text gives no further access once read.
  | { kind: "data"; api: Api; writing: Api; isText?: true };

export type Classification = readonly [permission: string, risk: Risk, description: string];

/** One module or object. Every list of names is separated by white space. */
export interface Table {
  /** Its dotted path. Members of "globalThis" are reported without that prefix. */
  readonly name: string;
  /** What it means to hand over all of it. Left out, it is `unresolved` and low. */
  readonly whole?: Classification;
  /** Whether a member that is not listed counts as `whole` rather than as harmless. */
  readonly failsClosed?: true;
  /** Whether handing over all of it is too common to report. Only its listed members count. */
  readonly isQuiet?: true;
  /** What it means to read and to write a member that is not listed. */
  readonly contents?: readonly [reading: Classification, writing: Classification];
  /** Whether a use of the `contents` is reported where they are taken out, and not after that. */
  readonly holdsTexts?: true;
  /** Members whose reading or writing is the use. */
  readonly texts?: readonly (readonly [
    name: string,
    reading: Classification,
    writing: Classification,
  ])[];
  /** Whether each function has a twin that ends in "Sync". */
  readonly hasSyncTwins?: true;
  readonly functions?: readonly (readonly [names: string, ...Classification])[];
  /** For a function that can open for writing, the position of its flag or options. */
  readonly flags?: Readonly<Record<string, number>>;
  /** Members that hold the environment variables. */
  readonly environment?: string;
  /** Members that are another path under a second name. */
  readonly aliases?: Readonly<Record<string, string>>;
  readonly harmless?: string;
}

export function words(list = ""): string[] {
  return list.match(/\S+/g) ?? [];
}
