// One lock file installs other optional packages on each platform.
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { passesThrough } from "../../finding/trail.js";
import { readManifest } from "../../project/manifest.js";
import { Packages } from "../../project/packages.js";
import { shownPath } from "../../project/paths.js";
import type { PackageInfo, Report } from "../../types.js";
import { missingImport, type Claim } from "./claims.js";
import { keyOf, type Entry } from "./entry.js";

/** An optional dependency, as a package declares it. */
export interface Optional {
  readonly name: string;
  readonly range: string;
  readonly parent: PackageInfo;
  /** The real folder, if it is installed. */
  readonly path: string | undefined;
  readonly directory: string | undefined;
}

export function optionalsOf(report: Report, directory: string): Optional[] {
  const root = realpathSync(directory);
  const packages = new Packages(root, false);
  // Imports are followed into packages that the report does not list. The map grows as it is read.
  const parents = new Map(report.packages.map((info) => [resolve(root, info.directory), info]));
  const optionals: Optional[] = [];
  for (const [from, parent] of parents) {
    const { dependencies, devDependencies, optional } = readManifest(from);
    for (const name of [...dependencies, ...(parent.isProject ? devDependencies : [])]) {
      const path = packages.locate(from, name);
      if (path !== undefined && !parents.has(path))
        parents.set(path, packages.linked(path, name).info);
      const range = optional.get(name);
      if (range !== undefined)
        optionals.push({ name, range, parent, path, directory: path && shownPath(root, path) });
    }
  }
  return optionals;
}

function nameOf(parent: PackageInfo): string {
  return parent.isProject ? "." : parent.name;
}

export function absentEntries(optionals: readonly Optional[]): Entry[] {
  return optionals
    .filter(({ path }) => path === undefined)
    .map(({ name, parent, range }) => ({ package: name, optionalOf: nameOf(parent), range }));
}

/** Such an import runs nothing, and on another platform it is not a finding at all. */
export function importsAbsent({ source, owner, entry }: Claim, all: readonly Optional[]): boolean {
  const specifier = entry.denied === undefined ? missingImport(source) : undefined;
  return (
    specifier !== undefined &&
    all.some(
      ({ name, parent, path }) =>
        parent === owner && path === undefined && `${specifier}/`.startsWith(`${name}/`),
    )
  );
}

/**
 * Whether a claim comes from a platform's package that the baseline names but could not read.
 * Declaring an `os` is not enough: its parent must have asked for it when the baseline was saved.
 */
export function standIns(
  optionals: readonly Optional[],
  entries: readonly Entry[],
): (claim: Claim) => boolean {
  const ability = (entry: Entry): string => keyOf(entry, ["api", "permission", "command"]);
  const accepted = optionals.flatMap(({ name, parent, path, directory }) => {
    const named = entries.filter((e) => e.package === name && e.optionalOf === nameOf(parent));
    const manifest = path !== undefined && named.length > 0 ? readManifest(path) : undefined;
    if (!manifest?.isForPlatform || manifest.name !== name) return [];
    // The packages that stood in its place where the baseline was saved.
    const twins = new Set(
      optionals.flatMap((other) => (other.parent === parent && !other.path ? [other.name] : [])),
    );
    const held = new Set(
      entries.filter((e) => twins.has(e.package ?? "") && e.denied === undefined).map(ability),
    );
    const isPinned = named.some(({ range }) => range === manifest.version);
    const may = (entry: Entry): boolean =>
      entry.permission === "native" ||
      held.has(ability(entry)) ||
      (isPinned && entry.permission !== "install-script");
    return [{ name, directory, may }];
  });

  return ({ entry, owner, source }) =>
    entry.denied === undefined &&
    accepted.some(
      ({ name, directory, may }) =>
        (owner?.directory === directory ||
          ("subject" in source && source.kind !== "direct" && passesThrough(source, name))) &&
        may(entry),
    );
}
