import type { Import, Outside, Summary } from "../analysis/summary.js";
import type { SourceFile } from "../project/types.js";

/** A file, and what analysing it gave. */
export interface Module {
  readonly source: SourceFile;
  summary?: Summary;
  reason?: string;
  /** The file was not read, and `summary` only says so. */
  isStandIn?: boolean;
  /** Where each import leads. One that is no code, or is not followed, is left out. */
  imports: Map<string, Module | "missing"> | undefined;
  /** Imports that are read only if the project turns out to reach them. */
  deferred?: Map<string, Deferred>;
  /** The packages that its imports name, and that are not installed. */
  absent?: Map<string, string>;
  /** Where its units begin in the linker's list. */
  firstUnit: number;
}

export interface Deferred {
  readonly module: Module;
  readonly ref: Import;
}

/** One specifier can lead to two files. */
export function importKey({ from, root }: Pick<Outside, "from" | "root">): string {
  return from === "require" ? root : `\0${root}`;
}

/** The keys of the imports that the file's top level reaches without help from another file. */
export function loadedAtOnce({ units, outside }: Summary): Set<string> {
  const keys = new Set<string>();
  const reached = new Set([0]);
  for (const index of reached) {
    for (const edge of units[index]?.edges ?? []) reached.add(edge < 0 ? ~edge : edge);
    for (const { ref, how } of units[index]?.uses ?? []) {
      const loaded = how === "load" ? outside[~ref] : undefined;
      if (loaded) keys.add(importKey(loaded));
    }
  }
  return keys;
}
