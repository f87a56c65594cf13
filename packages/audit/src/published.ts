/** How much harm a finding could do. */
export type Risk = "low" | "medium" | "high" | "critical";

/**
 * What can load a file: the project's entry points, an install script, its tests, its tools, or
 * nothing that the audit can see. Of several, it is the first in this order.
 */
export type Reach = "entry" | "install" | "test" | "tooling" | "unloaded";

/** One place where code can do something without a capability. */
export interface Finding {
  readonly package: string;
  /** From the audited directory, with forward slashes. */
  readonly file: string;
  /** Both count from 1. Columns are UTF-16 code units. */
  readonly line: number;
  readonly column: number;
  /** Where the name or the import ends: the column is the one after it. */
  readonly endLine?: number;
  readonly endColumn?: number;
  readonly api: string;
  /** A Capward permission, or `storage`, `eval`, `native`, `install-script`, `unresolved` or `capward`. */
  readonly permission: string;
  readonly risk: Risk;
  /** The nearest named function around it. */
  readonly function?: string;
  /** The path of calls and packages that ends in `api`. */
  readonly via?: readonly string[];
  /** Set if the API is called in other code, which this place reaches. */
  readonly indirect?: true;
  /** The dependency that this call in the project enters, or "." for own code that is not reported. */
  readonly through?: string;
  /** With `through`: the calls that it stands for. Imports, and methods that were not found, are left out. */
  readonly calls?: readonly { readonly line: number; readonly column: number }[];
  /** What an install script runs. */
  readonly command?: string;
  /** Set if the trail was lost inside a package: the call may reach `api`, which is in or behind it. */
  readonly possible?: true;
  /** The rule that forbids it, such as `@capward deny fs`. Such a finding is critical. */
  readonly denied?: string;
  /** What can load its file. Where this is left out, take it as `entry`. */
  readonly reach?: Reach;
}

/** A file that could not be read or parsed. Nothing is known about it. */
export interface Skipped {
  readonly package: string;
  readonly file: string;
  readonly reason: string;
  readonly reach?: Reach;
}

/** An import of a package that is not installed. What the project reaches through it is unknown. */
export interface Unchecked {
  /** The package that is missing. */
  readonly package: string;
  /** Where the project imports it. */
  readonly file: string;
  readonly line: number;
}

/** One installed copy of a package, or one package of the project itself. */
export interface PackageInfo {
  readonly name: string;
  readonly version: string | undefined;
  /** From the audited directory, with forward slashes; "." for the directory itself. */
  readonly directory: string;
  /** False for a dependency. */
  readonly isProject: boolean;
  /** The `directory` of each installed package that it declares as a dependency. */
  readonly dependencies: readonly string[];
}

/** What an audit found, sorted by file and position. */
export interface Report {
  readonly version: 1;
  readonly findings: readonly Finding[];
  readonly skipped: readonly Skipped[];
  /** Left out if there are none. */
  readonly unchecked?: readonly Unchecked[];
  readonly packages: readonly PackageInfo[];
  /** How many files were analysed. */
  readonly files: number;
}

/** A function of another package that counts as I/O. */
export interface CustomApi {
  /** The specifier that it is imported by. */
  readonly module: string;
  /** The export, with dots for members. Left out, it is everything in the module. */
  readonly member?: string;
  readonly permission: string;
  readonly risk: Risk;
}

export interface AuditOptions {
  /** Also read and report the installed dependencies. */
  readonly includeDeps?: boolean;
  /**
   * Follow the project's imports into installed packages, and report the project's lines that reach
   * I/O through them. It is on unless `isPackage` is set, and `includeDeps` implies it.
   */
  readonly followImports?: boolean;
  /** Patterns, as in .gitignore, of files that are not reported. */
  readonly exclude?: readonly string[];
  readonly apis?: readonly CustomApi[];
  /** The directory is one published package: read all its files, whatever .gitignore says. */
  readonly isPackage?: boolean;
  readonly onProgress?: (done: number, total: number) => void;
}
