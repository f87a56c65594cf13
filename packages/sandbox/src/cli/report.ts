// Lays out the refusals. The line to paste comes last, where the eye lands.
import { flagsFor, type Hint } from "./hints.js";

const SHOWN = 5;

interface Findings {
  readonly hints: readonly Hint[];
  /** What programs usually do without. */
  readonly tried: readonly string[];
  readonly hasFailed: boolean;
  /** Some refusals were not kept. */
  readonly isCut: boolean;
  readonly showsAll: boolean;
}

function listed(rows: readonly string[], limit: number): string[] {
  const all = [...new Set(rows)];
  const more = all.length > limit ? [`and ${all.length - limit} more`] : [];
  return [...all.slice(-limit), ...more].map((row) => `  ${row}`);
}

/** Those with no flag are counted apart, so that a flood of others cannot push them out. */
function rowsOf(hints: readonly Hint[], limit: number): string[] {
  const proposed = hints.flatMap((hint) => ("reason" in hint ? [] : hint.what));
  const others = hints.flatMap((hint) =>
    "reason" in hint ? `${hint.what}  (${hint.reason})` : [],
  );
  return [...listed(proposed, limit), ...listed(others, limit)];
}

function adviceOf(hints: readonly Hint[]): string[] {
  const { flags, areAll } = flagsFor(hints);
  if (flags.length === 0) return [];
  return [
    ...(areAll ? [] : ["It needs more than fits on a line. If you trust it, --learn finds all."]),
    "If the command should have this, add before the --:",
    `  ${flags.join(" ")}`,
  ];
}

export function reportOf({ hints, tried, hasFailed, isCut, showsAll }: Findings): string[] {
  if (hints.length + tried.length === 0)
    return showsAll ? ["capward run: nothing was refused."] : [];
  const limit = showsAll ? Infinity : SHOWN;
  const opening = `capward run: the command ${hasFailed ? "failed. It " : ""}was refused`;
  const aside = hints.length > 0 ? "It was also refused" : `${opening} only`;
  return [
    ...(hints.length > 0 ? [`${opening} the following:`, ...rowsOf(hints, limit)] : []),
    ...(tried.length > 0
      ? [`${aside} what programs usually do without:`, ...listed(tried, limit)]
      : []),
    ...(isCut ? ["There were more refusals before these."] : []),
    ...adviceOf(hints),
  ];
}
