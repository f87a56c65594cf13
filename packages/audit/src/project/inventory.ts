import { existsSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import type { Subject } from "../finding/subject.js";
import type { AuditOptions, Finding, Skipped } from "../types.js";
import { COMPONENT, isProgram, loadsAsCode, SCRIPT } from "./file-kinds.js";
import { excluded, type PathMatcher, gitignored } from "./ignores.js";
import { scriptPositions } from "./manifest.js";
import { type Package, Packages } from "./packages.js";
import { DECLARATION, follow, isWithin, shownPath } from "./paths.js";
import type { SourceFile } from "./types.js";
import { reasonOf } from "./read-text.js";

/** Whether a file of this name could hold code. */
export function isCode(path: string): boolean {
  return SCRIPT.test(path) || COMPONENT.test(path) || path.endsWith(".node");
}

/** Decides what each file and package that the walk meets means for the audit. */
export class Inventory {
  readonly packages: Packages;
  readonly sources = new Set<SourceFile>();
  readonly skipped: Skipped[] = [];
  readonly findings: Finding[] = [];
  readonly #files = new Map<string, SourceFile>();
  readonly #met = new Set<string>();
  readonly #onSource: ((path: string) => void) | undefined;
  readonly #root: string;
  readonly #includeDeps: boolean;
  readonly #isExcluded: PathMatcher;
  readonly #isIgnored: PathMatcher;

  constructor(root: string, options: AuditOptions, onSource?: (path: string) => void) {
    this.#onSource = onSource;
    this.packages = new Packages(root, options.isPackage === true);
    this.#root = root;
    this.#includeDeps = options.includeDeps === true;
    this.#isExcluded = excluded(root, options.exclude ?? []);
    this.#isIgnored = options.isPackage ? () => false : gitignored(root);
  }

  isReported(path: string, isDirectory: boolean): boolean {
    if (this.#isExcluded(path, isDirectory)) return false;
    const { isProject } = this.packages.ownerOf(isDirectory ? path : dirname(path)).info;
    return isProject ? !this.#isIgnored(path, isDirectory) : this.#includeDeps;
  }

  sourceAt(path: string): SourceFile {
    const source = this.#files.get(path) ?? {
      path,
      file: shownPath(this.#root, path),
      owner: this.packages.ownerOf(dirname(path)).info,
      isReported: this.isReported(path, false),
    };
    this.#files.set(path, source);
    return source;
  }

  skip(path: string, reason: string): void {
    const { owner, file, isReported } = this.sourceAt(path);
    if (isReported || path === this.#root) this.skipped.push({ package: owner.name, file, reason });
  }

  addFile(path: string): void {
    if (path.endsWith(".node")) this.#find(path, { kind: "addon", name: basename(path) }, "native");
    else if (isCode(path)) this.#addSource(path, () => !DECLARATION.test(path));
    else if (extname(path) === "") this.#addSource(path, isProgram);
  }

  addPackage({ path, manifest }: Package): void {
    const file = join(path, "package.json");
    if (manifest.problem !== undefined) this.skip(file, manifest.problem);
    const scripts = manifest.installScripts;
    const positions = scripts.length > 0 ? scriptPositions(file) : undefined;
    for (const [name, command] of manifest.commands)
      this.#find(file, { kind: "install-script", name }, "install-script", {
        ...positions?.get(name),
        command,
      });
    // npm runs node-gyp for a package that has neither of these scripts.
    const gyp = join(path, "binding.gyp");
    if (!scripts.includes("install") && !scripts.includes("preinstall") && existsSync(gyp)) {
      this.#find(gyp, { kind: "gyp-build" }, "install-script");
    }
    for (const name of manifest.bins) this.#addNamed(path, name, isProgram);
    for (const name of manifest.targets) this.#addNamed(path, name, loadsAsCode);
  }

  /** A file that a package.json names, and that the walk might not take for code. */
  #addNamed(directory: string, name: string, holdsCode: (path: string) => boolean): void {
    const target = isCode(name) ? undefined : follow(join(directory, name));
    if (target && !target.isDirectory && isWithin(directory, target.path) && !isCode(target.path))
      this.#addSource(target.path, holdsCode);
  }

  #addSource(path: string, holdsCode: (path: string) => boolean): void {
    const source = this.sourceAt(path);
    if (!source.isReported || this.#met.has(path)) return;
    try {
      if (!holdsCode(path)) return;
      this.sources.add(source);
      this.#onSource?.(path);
    } catch (error) {
      this.skip(path, reasonOf(error));
    }
    this.#met.add(path);
  }

  #find(
    path: string,
    subject: Subject,
    permission: string,
    more: Partial<Pick<Finding, "line" | "column" | "command">> = {},
  ): void {
    const { owner, file, isReported } = this.sourceAt(path);
    if (!isReported) return;
    this.findings.push({
      package: owner.name,
      file,
      line: 1,
      column: 1,
      ...more,
      kind: "direct",
      trail: [],
      subject,
      permission,
      risk: "critical",
    });
  }
}
