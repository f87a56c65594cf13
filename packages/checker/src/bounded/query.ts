import type { Trace } from "../itf/trace.js";

/** A question about every run of a module, up to a length. */
export interface BoundedQuery {
  readonly main: string;
  /** An action, or a state predicate such as `x.in(0.to(5)) and inv`: a name or an expression. */
  readonly init: string;
  readonly step: string;
  readonly invariants: readonly string[];
  /** Every run of up to this many steps is covered. */
  readonly length: number;
  /** Whether a state with no successor, reached in fewer than `length` steps, is a failure. */
  readonly deadlocks: boolean;
}

/** Each trace is a shortest one. A reachable runtime error is "unknown", for the reason "error". */
export type BoundedResult =
  | { readonly verdict: "holds" }
  | { readonly verdict: "violated"; readonly invariant: string; readonly trace: Trace }
  | { readonly verdict: "deadlock"; readonly trace: Trace }
  | {
      readonly verdict: "unknown";
      readonly reason: "unsupported" | "limit" | "error";
      readonly cause: string;
    };
