// What the analysis of one file hands to the linker.
import type { Subject } from "../finding/subject.js";
import type { Risk } from "../types.js";

/** A step in a path that stands for a call's result, and one that stands for any member. */
export const CALLED = "()";
export const ANY = "*";
/** One empty list for all: most lists of an analysis are empty. */
export const NONE: readonly never[] = [];

/** Something outside the file, and the members taken from it. */
export interface Outside {
  /** A built-in (`root` is its name, `globalThis` or `capward`), or an import (`root` is the specifier). */
  readonly from: "builtin" | "import" | "require";
  readonly root: string;
  readonly path: readonly string[];
}

/** The index of a unit of the same file, or the complement of the index of something outside. */
export type Ref = number;

export interface Import {
  readonly from: "import" | "require";
  readonly root: string;
}

/**
 * What code does with a value. `mention` hands it to code that is not followed. `hold` stores,
 * returns or exports it, and is followed. `read` only looks at it.
 */
export type How = "call" | "mention" | "hold" | "read" | "write" | "load";

export interface Position {
  readonly line: number;
  readonly column: number;
  /** How much of the line names the thing that is used. */
  readonly width?: number;
  /** The words of the deny directives around it. */
  readonly deny?: readonly string[];
}

export interface Use extends Position {
  readonly ref: Ref;
  readonly how: How;
  /** For a call that takes an open flag: whether that only writes, or reads too. */
  readonly flag?: "writes" | "both";
}

/** A finding that needs no linking. */
export interface Note extends Position {
  readonly subject: Subject;
  readonly permission: string;
  readonly risk: Risk;
}

/** An `opaqueObject`'s members are not told apart: any of them stands for all that it holds. */
export type UnitKind = "function" | "class" | "object" | "opaqueObject";

/** A function, class or object. The first unit of a file is its top level. */
export interface UnitSummary {
  readonly kind: UnitKind;
  /** Its own name, or that of the nearest named function around it. */
  readonly name?: string;
  readonly uses: readonly Use[];
  /** Units of the same file that it calls and, as the complement of their index, that it hands on. */
  readonly edges: readonly number[];
  /** The names by which it calls functions that are not known. */
  readonly loose?: readonly string[];
  readonly notes: readonly Note[];
  readonly members: readonly (readonly [string, readonly Ref[]])[];
  /** What it inherits members from. */
  readonly bases: readonly Ref[];
  readonly returns: readonly Ref[];
  /** Code that is not followed got hold of it, and may have added members. */
  readonly escapes: boolean;
}

/** Plain data, which goes between processes. */
export interface Summary {
  readonly units: readonly UnitSummary[];
  readonly outside: readonly Outside[];
  readonly imports: readonly Import[];
  /** `module.exports`, or the namespace. */
  readonly exports: readonly Ref[];
  readonly hasDeny: boolean;
  /** Set if imports were left out because they are used for types alone. */
  readonly erased?: { readonly hasDecorators: boolean };
  /** Its values were not followed, so it may use any member of what it imports. */
  readonly isCoarse?: true;
}
