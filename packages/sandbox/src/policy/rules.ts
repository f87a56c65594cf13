import { allow, READING, WRITING } from "../kernel/landlock.js";
import type { Floor } from "./floor.js";
import { runnableParts } from "./runnable.js";
import type { Fixtures } from "./system.js";

/** Gives Landlock all that the child may do without its owner. */
export async function addRules(
  ruleset: number,
  { trees }: Floor,
  fixtures: Fixtures,
  places: { readonly own: string; readonly cwd: string },
): Promise<void> {
  // Landlock itself keeps the memory, variables and descriptors of outside processes closed.
  allow(ruleset, "/proc", READING);
  for (const path of fixtures.readable) allow(ruleset, path, READING);
  for (const path of fixtures.writable) allow(ruleset, path, WRITING);
  allow(ruleset, places.own, READING | WRITING);
  for (const tree of trees) {
    const rights = tree.permission === "fs.read" ? READING : WRITING;
    if (tree.fit === "exact") allow(ruleset, tree.root, rights);
    if (tree.fit === "loose")
      for (const path of await runnableParts(tree, places.cwd)) allow(ruleset, path, rights);
  }
}
