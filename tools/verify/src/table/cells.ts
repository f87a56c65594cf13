export const NOT_RUN = "not run";

/** What ends a run, and whether all that it lists has passed. */
export interface Table {
  readonly text: string;
  readonly complete: boolean;
}

export function figure(value: number | undefined): string {
  return value?.toLocaleString("en-US") ?? NOT_RUN;
}

/** There is no sum while a part is missing. */
export function sum(values: readonly (number | undefined)[]): number | undefined {
  return values.every((value) => value !== undefined)
    ? values.reduce((a, b) => a + b, 0)
    : undefined;
}

// Anything but a number would compare as not less than the transitions, and so pass.
export function count(value: unknown): number | undefined {
  return typeof value === "number" ? value : undefined;
}

export function align(rows: readonly string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, column) =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0)),
  );
  return rows.map((row) =>
    widths
      .map((width, column) => (row[column] ?? "")[column === 0 ? "padEnd" : "padStart"](width))
      .join("  ")
      .trimEnd(),
  );
}
