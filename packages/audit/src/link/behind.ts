import type { Module } from "./modules.js";

/** Remembers which files each file loads, directly or through others. */
export function behind(): (entry: Module) => ReadonlySet<Module> {
  const known = new Map<Module, Set<Module>>();
  return (entry) => {
    let found = known.get(entry);
    if (found) return found;
    known.set(entry, (found = new Set([entry])));
    for (const module of found)
      for (const other of module.imports?.values() ?? []) if (other !== "missing") found.add(other);
    return found;
  };
}
