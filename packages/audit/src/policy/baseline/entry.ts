import { groupBy } from "./group-by.js";

/** In the order of a saved line, which is also the order of the lines. */
export const FIELDS = [
  "package",
  "file",
  "function",
  "api",
  "through",
  "permission",
  "command",
  "denied",
  "reach",
  "hash",
  "optionalOf",
  "range",
] as const;

export type Field = (typeof FIELDS)[number];

/**
 * One line of a baseline. With a `file` it accepts `count` uses, and with `optionalOf` it names a
 * package that was not installed. Otherwise it accepts an ability, however often that is used.
 */
export type Entry = { readonly [Key in Field]?: string | undefined } & { readonly count?: number };

export function keyOf(entry: Entry, fields: readonly Field[] = FIELDS): string {
  return JSON.stringify(fields.map((field) => entry[field] ?? ""));
}

/** Sorted and without repeats, so that saving again changes only the lines that differ. */
export function tidy(entries: readonly Entry[]): Entry[] {
  return [...groupBy(entries, (entry) => keyOf(entry))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, same]) => {
      const count = same.reduce((sum, entry) => sum + (entry.count ?? 1), 0);
      const [entry = {}] = same;
      return entry.file !== undefined && count > 1 ? { ...entry, count } : entry;
    });
}
