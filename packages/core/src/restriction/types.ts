import type { Attempt } from "./attempt.js";
import type { Portable } from "./portable.js";

/** Why a restriction refuses. `ERR_CAP_REVOKED` and `ERR_CAP_EXPIRED` end the capability for good. */
export interface Refusal {
  readonly code:
    | "ERR_CAP_REVOKED"
    | "ERR_CAP_EXPIRED"
    | "ERR_CAP_EXHAUSTED"
    | "ERR_CAP_UNAPPROVED"
    | "ERR_CAP_UNAVAILABLE";
  /** Completes the sentence "fs.read is refused: ...". */
  readonly reason: string;
  readonly cause?: unknown;
}

/**
 * State attached to a capability and to all that is derived from it. A use runs the hooks in the
 * order below. A hook that throws refuses the use, which then costs nothing. `settle`, and the
 * `record` that follows it, come too late for that: if one throws, the use stands, and later uses
 * are refused until the same call succeeds. Hooks are read once and called without `this`.
 */
export interface Restriction {
  /** Appears in descriptions of the capability. */
  readonly name: string;
  /** Stop new uses only: what is open stays open, and a call under way may finish. */
  readonly keepOpen?: boolean;
  /** Whether a use would be refused now. `allows` calls it too, so it must have no effect. */
  readonly check?: () => Refusal | undefined;
  /** Sets aside what one use costs, or refuses. */
  readonly reserve?: () => Refusal | undefined;
  /** Hears of a use that is about to be allowed. */
  readonly announce?: (attempt: Attempt) => void;
  /** Follows each successful `reserve`: keep what was set aside, or give it back. */
  readonly settle?: (keep: boolean) => void;
  /** Hears the outcome. If a later hook then refuses the use, it hears that too. */
  readonly record?: (attempt: Attempt) => void;
  /**
   * Runs while something is open through the capability. Call `recheck` when `check` may have begun
   * to refuse; return a function that stops watching.
   */
  readonly watch?: (recheck: () => void) => () => void;
  /** Set by Capward's own restrictions, which can be handed to a worker. Leave it out. */
  readonly portable?: Portable;
}
