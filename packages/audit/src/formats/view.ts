import type { Report, Risk } from "../types.js";

/** A report, and how to show it. */
export interface View {
  /** Already filtered: every finding in it counts. */
  readonly report: Report;
  readonly title: string;
  readonly colour: boolean;
  /** The terminal's columns. */
  readonly width: number;
  /** Text only: just the summary, and anything denied or skipped. */
  readonly quiet?: boolean;
  /** Text only: list every package and finding. */
  readonly all?: boolean;
  /** The risk at which the run fails. What fails it is shown, whether or not it can run. */
  readonly threshold?: Risk | undefined;
  /** SARIF only: the audited directory, by which the repository's root is found. */
  readonly directory?: string;
  /** Is told what a format had to leave out. */
  readonly warn?: (warning: string) => void;
  /** Closing lines. */
  readonly notes?: readonly string[];
}
