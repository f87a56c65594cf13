import type { AuditOptions, Finding, PackageInfo, Skipped } from "../types.js";
import { Inventory } from "./inventory.js";
import { follow } from "./paths.js";
import { createResolver } from "./resolver.js";
import { walk } from "./walk.js";

export interface SourceFile {
  /** Real and absolute. */
  path: string;
  /** From the audited directory, with forward slashes. */
  file: string;
  owner: PackageInfo;
  /** False if it is excluded or ignored, or in a dependency without `includeDeps`. */
  isReported: boolean;
}

/** The files and packages of an audited directory. */
export interface Project {
  /** What to scan. */
  sources: SourceFile[];
  packages: PackageInfo[];
  skipped: Skipped[];
  /** Install scripts and native addons. */
  findings: Finding[];
  /** Any file that an import reaches, by its real path. It is the same object each time. */
  sourceAt(path: string): SourceFile;
  /** The real path that a specifier leads to. */
  resolve(from: SourceFile, specifier: string, kind: "import" | "require"): string | undefined;
}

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
    sources: [...inventory.sources].sort((a, b) => (a.file < b.file ? -1 : 1)),
    packages: packages.sort((a, b) => (a.directory < b.directory ? -1 : 1)),
    skipped: inventory.skipped,
    findings: inventory.findings,
    sourceAt: (path) => inventory.sourceAt(path),
    resolve: createResolver(),
  };
}
