// Lays out the refusals. The line to paste comes last, where the eye lands.
import { lineFor, type Hint, type Line } from "./hints.js";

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
function rowsOf(hints: readonly Hint[], line: Line, limit: number): string[] {
  const proposed = hints.flatMap(({ what, reason }) => (reason ? [] : what));
  const others = hints.flatMap((hint) => {
    const { what, flag, reason } = hint;
    if (!reason) return [];
    if (line.covers(hint)) return `${what}  (${reason}, and the line below INCLUDES it)`;
    return `${what}  (${flag ? "left out: " : ""}${reason})`;
  });
  return [...listed(proposed, limit), ...listed(others, limit)];
}

function adviceOf({ flags, areAll }: Line): string[] {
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
  const line = lineFor(hints);
  const limit = showsAll ? Infinity : SHOWN;
  const opening = `capward run: the command ${hasFailed ? "failed. It " : ""}was refused`;
  const aside = hints.length > 0 ? "It was also refused" : `${opening} only`;
  return [
    ...(hints.length > 0 ? [`${opening} the following:`, ...rowsOf(hints, line, limit)] : []),
    ...(tried.length > 0
      ? [`${aside} what programs usually do without:`, ...listed(tried, limit)]
      : []),
    ...(isCut ? ["There were more refusals before these."] : []),
    ...adviceOf(line),
  ];
}
