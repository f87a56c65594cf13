import { basename, dirname, join } from "node:path";
import type { PackageInfo } from "../types.js";
import { type Manifest, readManifest } from "./manifest.js";
import { follow, isWithin, shownPath } from "./paths.js";

export interface Package {
  /** Real and absolute. */
  readonly path: string;
  readonly manifest: Manifest;
  readonly info: PackageInfo & { readonly dependencies: string[] };
}

/** The name that a directory has by its place in a node_modules. */
function installedName(directory: string): string | undefined {
  const name = basename(directory);
  const parent = dirname(directory);
  if (basename(parent) === "node_modules" || name === "node_modules") return name;
  const isScoped = basename(parent).startsWith("@") && basename(dirname(parent)) === "node_modules";
  return isScoped ? `${basename(parent)}/${name}` : undefined;
}

/** Knows which package each real directory belongs to. */
export class Packages {
  readonly #root: string;
  readonly #isOnePackage: boolean;
  readonly #owners = new Map<string, Package>();
  readonly #installed = new Map<string, string | undefined>();

  constructor(root: string, isOnePackage: boolean) {
    this.#root = root;
    this.#isOnePackage = isOnePackage;
  }

  ownerOf(directory: string): Package {
    const owner = this.#owners.get(directory) ?? this.#findOwner(directory);
    this.#owners.set(directory, owner);
    return owner;
  }

  /** The package that is installed as `name`. One linked from outside takes the link's name. */
  linked(directory: string, name: string): Package {
    const isOutside = !isWithin(this.#root, directory);
    if (isOutside && !this.#owners.has(directory) && installedName(directory) === undefined) {
      this.#owners.set(directory, this.#create(directory, name, false));
    }
    return this.ownerOf(directory);
  }

  /** The real directory that Node finds for the package `name`, starting at `directory`. */
  locate(directory: string, name: string): string | undefined {
    const candidate = join(directory, "node_modules", name);
    if (this.#installed.has(candidate)) return this.#installed.get(candidate);
    const target = follow(candidate);
    const parent = dirname(directory);
    let found = target?.isDirectory ? target.path : undefined;
    if (found === undefined && parent !== directory) found = this.locate(parent, name);
    this.#installed.set(candidate, found);
    return found;
  }

  #findOwner(directory: string): Package {
    if (directory === this.#root) return this.#create(directory, undefined, true);
    const installed = installedName(directory);
    if (installed !== undefined) return this.#create(directory, installed, false);
    const parent = dirname(directory);
    if (parent === directory) return this.#create(directory, "(outside)", false);
    const outer = this.ownerOf(parent);
    // Inside what was installed or published, no package.json may give files another name.
    const isSealed = outer.info.isProject ? this.#isOnePackage : !isWithin(outer.path, this.#root);
    if (isSealed) return outer;
    const manifest = readManifest(directory);
    if (
      manifest.name === undefined &&
      manifest.problem === undefined &&
      manifest.installScripts.length === 0
    )
      return outer;
    return this.#create(directory, undefined, outer.info.isProject, manifest);
  }

  #create(
    path: string,
    name: string | undefined,
    isProject: boolean,
    manifest = readManifest(path),
  ): Package {
    const info = {
      name: name ?? manifest.name ?? basename(path),
      version: manifest.version,
      directory: shownPath(this.#root, path),
      isProject,
      dependencies: [],
    };
    return { path, manifest, info };
  }
}
