import { dirname } from "node:path";
import type { AuditOptions } from "../types.js";
import { Inventory } from "./inventory.js";
import { follow } from "./paths.js";
import { createResolver } from "./resolver.js";
import type { Project } from "./types.js";
import { walk } from "./walk.js";

/** Lists a project without reading its sources. Throws if `directory` is not a directory. */
export function openProject(
  directory: string,
  options: AuditOptions,
  onSource?: (path: string) => void,
): Project {
  const root = follow(directory);
  if (!root?.isDirectory) {
    throw new Error(
      `Cannot audit ${directory}: ${root ? "it is not a directory" : "no such directory"}`,
    );
  }
  const inventory = new Inventory(root.path, options, onSource);
  const packages = walk(root.path, inventory, options.includeDeps === true);
  return {
    root: root.path,
    sources: [...inventory.sources].sort((a, b) => (a.file < b.file ? -1 : 1)),
    packages: packages.sort((a, b) => (a.directory < b.directory ? -1 : 1)),
    skipped: inventory.skipped,
    findings: inventory.findings,
    sourceAt: (path) => inventory.sourceAt(path),
    has: (from, name) => inventory.packages.locate(dirname(from.path), name) !== undefined,
    ...createResolver(),
  };
}
