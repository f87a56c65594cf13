import { asVariant, type Fields, isFields, Tuple, type Value } from "../itf/value.js";
import { lastSegment } from "./names.js";

export const MBT_ACTION = "mbt::actionTaken";
export const MBT_PICKS = "mbt::nondetPicks";

/** What a step asks of the implementation and, if the spec says so, what must come of it. */
export interface Attempt {
  readonly action: string;
  readonly args: Value;
  readonly outcome?: Value;
}

export const NO_ATTEMPT =
  "names no action: expected a variable last: { command: <variant>, outcome }, " +
  "or the fields that quint run --mbt adds";

export function labelledAttempt(last: Value | undefined): Attempt | undefined {
  if (!isFields(last) || last.outcome === undefined) return undefined;
  const { command, outcome } = last;
  if (typeof command === "string") return { action: command, args: new Tuple([]), outcome };
  const variant = asVariant(command);
  return variant && { action: variant.tag, args: variant.value, outcome };
}

export function mbtAttempt(values: Fields): Attempt | undefined {
  const action = values[MBT_ACTION];
  const picks = values[MBT_PICKS];
  if (typeof action !== "string" || !isFields(picks)) return undefined;
  const made = Object.entries(picks).flatMap(([name, pick]): [string, Value][] => {
    const option = asVariant(pick);
    if (option?.tag === "None") return [];
    return [[name, option?.tag === "Some" ? option.value : pick]];
  });
  return { action: lastSegment(action), args: Object.fromEntries(made) };
}

/** `Refused(Scope)` and `Refused("Scope")` both have the tags `Refused` and `Scope`. */
export function outcomeTags(outcome: Value | undefined): string[] {
  if (typeof outcome === "string") return [outcome];
  const variant = asVariant(outcome);
  return variant ? [variant.tag, ...outcomeTags(variant.value)] : [];
}
