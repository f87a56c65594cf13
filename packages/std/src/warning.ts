// For a restriction that is well formed, and so cannot be refused, but is likely to restrict nothing.
import { printable } from "@capward/core/internal";

const MAX_SHOWN = 200;
const MAX_AT_ONCE = 10;
const MAX_REMEMBERED = 1000;
const said = new Set<string>();

/** A user's text in quotes, with nothing that could move a cursor or reorder a line. */
export function shown(text: string): string {
  const start = text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
  return printable(JSON.stringify(start));
}

/** The first few warnings, and a count of the rest. */
export function fewOf(warnings: readonly string[]): readonly string[] {
  const rest = warnings.length - MAX_AT_ONCE;
  if (rest <= 1) return warnings;
  return [...warnings.slice(0, MAX_AT_ONCE), `${rest} more entries are as doubtful.`];
}

/** Says each once, since a server may apply the same grant to every request. */
export function warn(warnings: readonly string[], code = "CAPWARD_IDLE_DENY"): void {
  for (const message of fewOf(warnings)) {
    if (said.has(message)) continue;
    if (said.size >= MAX_REMEMBERED) said.clear();
    said.add(message);
    process.emitWarning(message, { type: "CapwardWarning", code });
  }
}
