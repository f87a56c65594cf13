/** The step at which an implementation left its spec. */
export interface Divergence {
  /** Counted from 1; 0 is the initial state. */
  readonly step: number;
  readonly action: string;
  /** In plain form. Both are undefined when the driver threw or was at fault. */
  readonly expected: unknown;
  readonly actual: unknown;
  /** One line, starting "diverged at step N". */
  readonly summary: string;
}

interface Details {
  readonly divergence?: Divergence;
  readonly seed?: number;
  readonly savedTrace?: string;
  readonly cause?: unknown;
}

/**
 * A failed check. It has no `divergence` when no one step is to blame, as in an empty run.
 * @example if (error instanceof ConformanceError) console.log(error.divergence?.step);
 */
export class ConformanceError extends Error {
  override readonly name = "ConformanceError";
  readonly divergence: Divergence | undefined;
  readonly seed: number | undefined;
  readonly savedTrace: string | undefined;

  constructor(message: string, details: Details = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.divergence = details.divergence;
    this.seed = details.seed;
    this.savedTrace = details.savedTrace;
  }
}
