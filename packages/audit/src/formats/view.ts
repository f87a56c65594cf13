import type { Report } from "../types.js";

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
  /** Closing lines. */
  readonly notes?: readonly string[];
}
