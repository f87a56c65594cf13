import type { Unchecked } from "../types.js";
import { outsideAt } from "./linker.js";
import { importKey, type Module } from "./modules.js";

/** The first import of each package that is not installed, in each reported file. */
export function uncheckedIn(modules: readonly Module[]): Unchecked[] {
  return modules.flatMap((module) => {
    const { absent, source, summary } = module;
    if (!absent || !summary || !source.isReported) return [];
    const lines = new Map<string, number>();
    for (const { ref, how, line } of summary.units.flatMap(({ uses }) => uses)) {
      const name = how === "load" ? absent.get(importKey(outsideAt(module, ref))) : undefined;
      if (name !== undefined) lines.set(name, Math.min(line, lines.get(name) ?? line));
    }
    return [...lines]
      .map(([name, line]) => ({ package: name, file: source.file, line }))
      .sort((a, b) => a.line - b.line);
  });
}
