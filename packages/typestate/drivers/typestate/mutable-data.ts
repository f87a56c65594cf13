// Data with one mutable place, at different depths and in different containers.
interface Data {
  readonly cell: object;
  readonly beside?: unknown;
}

export const CELLS: readonly (() => Data)[] = [
  () => ({ cell: {} }),
  () => ({ cell: [{}] }),
  () => ({ cell: new Map([["key", {}]]) }),
  () => ({ cell: new Set([[{}]]) }),
  () => ({ cell: {}, beside: new Error("cannot be copied") }),
];

/** Gives back the very object that it was given, as many real schemas do. */
export const ANY_DATA = {
  "~standard": { version: 1, vendor: "drivers", validate: (value: unknown) => ({ value }) },
} as const;

function innermost(cell: object): { changed?: true } {
  const [inner] =
    cell instanceof Map || cell instanceof Set || Array.isArray(cell) ? cell.values() : [];
  return inner ? innermost(inner as object) : cell;
}

export function change(data: unknown): void {
  innermost((data as Data).cell).changed = true;
}

export function isChanged(data: unknown): boolean {
  return data !== undefined && innermost((data as Data).cell).changed === true;
}
