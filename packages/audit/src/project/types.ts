import type { Finding, PackageInfo, Skipped } from "../types.js";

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
  /** Real and absolute. */
  root: string;
  /** What to scan. */
  sources: SourceFile[];
  packages: PackageInfo[];
  skipped: Skipped[];
  /** Install scripts and native addons. */
  findings: Finding[];
  /** Any file that an import reaches, by its real path. It is the same object each time. */
  sourceAt(path: string): SourceFile;
  /** Whether the package `name` is installed where this file would find it. */
  has(from: SourceFile, name: string): boolean;
  /** The built-in module that `imports`, `paths` or `browser` makes of a specifier. */
  builtinFor(from: SourceFile, specifier: string, kind: "import" | "require"): string | undefined;
  /** Whether the file's compiler keeps an import that is used for types alone. */
  keepsImports(source: SourceFile, hasDecorators: boolean): boolean;
  /** The real path that a specifier leads to. */
  resolve(from: SourceFile, specifier: string, kind: "import" | "require"): string | undefined;
}
