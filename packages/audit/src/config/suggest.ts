import { levenshtein } from "../libraries.js";

/** A sentence that names the nearest known word, or nothing if none is near. */
export function suggest(word: string, known: readonly string[]): string {
  if (known.length === 0) return "";
  const { closest, distance } = levenshtein();
  const lower = word.toLowerCase();
  const best = closest(lower, known);
  const isNear = distance(lower, best.toLowerCase()) <= Math.max(2, word.length / 3);
  return isNear ? ` Did you mean "${best}"?` : "";
}

/** As `suggest`, but lists the choices if none is near. */
export function suggestOrList(word: string, known: readonly string[]): string {
  return suggest(word, known) || ` Use one of: ${known.join(", ")}.`;
}
