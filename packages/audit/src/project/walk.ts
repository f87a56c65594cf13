import { type Dirent, readdirSync } from "node:fs";
import { join } from "node:path";
import type { PackageInfo } from "../types.js";
import { type Inventory, isCode } from "./inventory.js";
import type { Package } from "./packages.js";
import { follow, isWithin } from "./paths.js";
import { reasonOf } from "./read-text.js";

/** Where pnpm and its kin keep the real copies, each as `<id>/node_modules/<name>`. */
const STORES = new Set([".pnpm", ".store", ".bun", ".deno"]);

/** Shows the inventory each file and package once, and returns the packages. */
export function walk(root: string, inventory: Inventory, includeDeps: boolean): PackageInfo[] {
  const { packages } = inventory;
  // Sets of real paths, which grow while they are iterated: no recursion, and no cycle.
  const directories = new Set([root]);
  const found = new Set<Package>();

  function list(directory: string): Dirent[] {
    try {
      return readdirSync(directory, { withFileTypes: true }).sort((a, b) =>
        a.name < b.name ? -1 : 1,
      );
    } catch (error) {
      inventory.skip(directory, reasonOf(error));
      return [];
    }
  }

  function addInstalled(directory: string, name: string): Package {
    const installed = packages.linked(directory, name);
    if (inventory.isReported(directory, true)) directories.add(directory);
    return installed;
  }

  function visitModules(directory: string, scope = ""): void {
    for (const { name } of list(directory)) {
      const target = follow(join(directory, name));
      if (!target) continue;
      if (!target.isDirectory) {
        if (target.path === join(directory, name) && isCode(name)) {
          inventory.addFile(target.path);
          addPackage(packages.ownerOf(directory));
        }
      } else if (scope === "" && name.startsWith("@")) visitModules(target.path, `${name}/`);
      else if (scope === "" && STORES.has(name)) visitStore(target.path);
      // Other dotted folders hold tools' caches, unless they are generated packages.
      else if (
        !name.startsWith(".") ||
        name === ".prisma" ||
        follow(join(target.path, "package.json"))
      ) {
        addInstalled(target.path, scope + name);
      }
    }
  }

  const moduleFolders = new Set<string>();
  function visitModulesOnce(path: string): void {
    const target = follow(path);
    if (!target?.isDirectory || moduleFolders.has(target.path)) return;
    moduleFolders.add(target.path);
    visitModules(target.path);
  }

  function visitStore(store: string): void {
    for (const { name } of list(store)) visitModulesOnce(join(store, name, "node_modules"));
  }

  function addPackage(owner: Package): void {
    if (found.has(owner)) return;
    found.add(owner);
    inventory.addPackage(owner);
    const { dependencies, devDependencies } = owner.manifest;
    for (const name of new Set([
      ...dependencies,
      ...(owner.info.isProject ? devDependencies : []),
    ])) {
      const directory = packages.locate(owner.path, name);
      if (directory === undefined) continue;
      const { info } = addInstalled(directory, name);
      if (includeDeps || info.isProject) owner.info.dependencies.push(info.directory);
    }
  }

  // A link's target is walked where it really is. Going outside could mean reading the whole disk.
  function visitLink(path: string, owner: Package): void {
    const target = follow(path);
    if (!target) {
      if (isCode(path)) inventory.skip(path, "a link that leads nowhere");
    } else if (!isWithin(root, target.path) && !isWithin(owner.path, target.path)) {
      if (target.isDirectory || isCode(path))
        inventory.skip(path, "a link that leads outside the audited directory");
    }
  }

  for (const directory of directories) {
    const owner = packages.ownerOf(directory);
    addPackage(owner);
    for (const entry of list(directory)) {
      const path = join(directory, entry.name);
      if (entry.name === ".git") continue;
      if (entry.name === "node_modules") {
        if (includeDeps) visitModulesOnce(path);
      } else if (entry.isSymbolicLink()) visitLink(path, owner);
      else if (!entry.isDirectory()) inventory.addFile(path);
      else if (inventory.isReported(path, true)) directories.add(path);
    }
  }
  return [...found].map(({ info }) => info);
}
