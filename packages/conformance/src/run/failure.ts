import type { Arrival, Edge } from "../graph/graph.js";

/** A step as it was executed. */
export interface Move {
  readonly edge: Edge;
  readonly picks: readonly number[];
}

export interface History {
  readonly initial: Arrival;
  readonly picks: readonly number[];
  readonly moves: readonly Move[];
}

export interface Mismatch {
  readonly kind: "mismatch";
  /** "outcome", or the name of a variable. */
  readonly subject: string;
  readonly expected: unknown;
  readonly actual: unknown;
}

export type Problem =
  | Mismatch
  | { readonly kind: "threw"; readonly where: string; readonly error: unknown }
  | { readonly kind: "misuse"; readonly message: string };

/** A run that went wrong at the last of its moves, or at the start if it has none. */
export interface Failure extends History {
  readonly problem: Problem;
  /** How many other edges the spec allowed for the same command. */
  readonly alternatives: number;
}
