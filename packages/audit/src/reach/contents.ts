import { join, posix } from "node:path";
import type { Module } from "../link/modules.js";
import type { PackageInfo } from "../types.js";
import { type Declared, readDeclared } from "./declared.js";
import { roleOfPath } from "./names.js";

const ENDING = /\.([cm]?[jt]s|[jt]sx)$/;
const BUILT = /^(dist|build|out|lib)\/((esm?|cjs|src)\/)?/;

/** The modules of one package, by their paths from it. */
export class Contents {
  readonly info: PackageInfo;
  readonly files: Map<string, Module> = new Map();
  readonly directory: string;
  #declared: Declared | undefined;
  #stems: Map<string, Module[]> | undefined;

  constructor(root: string, info: PackageInfo) {
    this.info = info;
    this.directory = join(root, info.directory);
  }

  get declared(): Declared {
    return (this.#declared ??= readDeclared(this.directory, this.info.name));
  }

  /** `file` starts at the audited directory. */
  pathOf(file: string): string {
    return this.info.directory === "." ? file : file.slice(this.info.directory.length + 1);
  }

  where(isWanted: (path: string) => boolean): Module[] {
    return [...this.files].filter(([path]) => isWanted(path)).map(([, module]) => module);
  }

  /** All but what is named as a test or a tool. */
  code(): Module[] {
    return this.where((path) => roleOfPath(path) === undefined);
  }

  /** What a path stands for. In the project, that includes the source of a built file. */
  at(written: string): Module[] {
    const path = posix.join(".", written).replace(/\/$/, "");
    const exact = this.files.get(path);
    if (exact && !this.info.isProject) return [exact];
    const stem = path.replace(ENDING, "");
    const isBuilt = this.info.isProject && BUILT.test(stem) && !exact?.source.isReported;
    const stems = isBuilt ? [stem, stem.replace(BUILT, "src/"), stem.replace(BUILT, "")] : [stem];
    const sources = stems.flatMap((each) => this.#withStem(each));
    return exact && !sources.includes(exact) ? [exact, ...sources] : sources;
  }

  /** Where the package starts for one who imports it. */
  exported(): Module[] {
    const { exported } = this.declared;
    return (exported.length > 0 ? exported : ["index"]).flatMap((path) => this.at(path));
  }

  #withStem(stem: string): Module[] {
    if (stem.includes("*")) {
      const [head = "", tail = ""] = [stem.split("*")[0], stem.split("*").at(-1)];
      return this.where(
        (path) =>
          path.startsWith(head) &&
          path.replace(ENDING, "").endsWith(tail) &&
          roleOfPath(path.slice(head.length)) !== "test",
      );
    }
    if (!this.#stems) {
      this.#stems = new Map();
      for (const [path, module] of this.files) {
        const key = path.replace(ENDING, "");
        this.#stems.set(key, [...(this.#stems.get(key) ?? []), module]);
      }
    }
    return this.#stems.get(stem) ?? this.#stems.get(posix.join(stem, "index")) ?? [];
  }
}

/** Every package of an audit, with its modules. */
export class Catalogue {
  readonly #root: string;
  readonly #byDirectory = new Map<string, Contents>();

  constructor(root: string, packages: readonly PackageInfo[], modules: readonly Module[]) {
    this.#root = root;
    for (const info of packages) this.of(info);
    for (const module of modules) {
      const contents = this.of(module.source.owner);
      contents.files.set(contents.pathOf(module.source.file), module);
    }
  }

  get all(): Contents[] {
    return [...this.#byDirectory.values()];
  }

  of(info: PackageInfo): Contents {
    const contents = this.#byDirectory.get(info.directory) ?? new Contents(this.#root, info);
    this.#byDirectory.set(info.directory, contents);
    return contents;
  }

  /** The installed packages that it declares, of any kind. */
  dependenciesOf({ info }: Contents): Contents[] {
    return info.dependencies.flatMap((directory) => this.#byDirectory.get(directory) ?? []);
  }

  /** The same without `devDependencies`. */
  needsOf(contents: Contents): Contents[] {
    const all = this.dependenciesOf(contents);
    if (!contents.info.isProject) return all;
    const { dependencies, devDependencies } = contents.declared;
    return all.filter(
      ({ info }) => dependencies.includes(info.name) || !devDependencies.includes(info.name),
    );
  }
}
