import type { KernelFeatures } from "../kernel/features.js";
import { allow, knownRights, READING, WRITING } from "../kernel/landlock.js";
import type { KernelPolicy } from "./kernel-policy.js";
import { runnableParts } from "./runnable.js";
import type { SystemPaths } from "./system-paths.js";

/** Gives Landlock all that the child may do without its owner. */
export async function addRules(
  ruleset: number,
  features: KernelFeatures,
  { trees }: KernelPolicy,
  systemPaths: SystemPaths,
  places: { readonly privateDirectory: string; readonly cwd: string },
): Promise<void> {
  const writing = knownRights(WRITING, features);
  // Landlock itself keeps the memory, variables and descriptors of outside processes closed.
  allow(ruleset, "/proc", READING);
  for (const path of systemPaths.readable) allow(ruleset, path, READING);
  for (const path of systemPaths.writable) allow(ruleset, path, writing);
  allow(ruleset, places.privateDirectory, READING | writing);
  for (const tree of trees) {
    const rights = tree.permission === "fs.read" ? READING : writing;
    if (tree.judgedBy === "kernel") allow(ruleset, tree.root, rights);
    if (tree.judgedBy === "both")
      for (const path of await runnableParts(tree, places.cwd)) allow(ruleset, path, rights);
  }
}
