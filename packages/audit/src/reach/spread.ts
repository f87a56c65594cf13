import type { Module } from "../link/modules.js";
import type { Reach } from "../types.js";
import type { Catalogue, Contents } from "./contents.js";
import { namedBy } from "./guesses.js";
import { REACHES } from "./order.js";
import { projectStarts, roleOfPackage, scriptStarts } from "./starts.js";

export interface Reached {
  readonly modules: ReadonlyMap<Module, Reach>;
  /** The first reach of any module in each package. */
  readonly packages: ReadonlyMap<Contents, Reach>;
}

/**
 * Follows imports from each kind of start in turn, so that a module is visited once. `loaders` may
 * load more than they import, and `installers` have an install script.
 */
export function spread(
  catalogue: Catalogue,
  loaders: ReadonlySet<Module>,
  installers: ReadonlySet<Contents>,
): Reached {
  const own = catalogue.all.filter(({ info }) => info.isProject);
  const projects = own.map((contents) => projectStarts(contents, catalogue));
  const starts = [
    ...projects.flatMap((project) => project.starts),
    ...[...installers].flatMap((contents) => scriptStarts(contents, catalogue)),
  ];
  const hasSite = projects.some(({ isSite }) => isSite);
  const modules = new Map<Module, Reach>();
  const packages = new Map<Contents, Reach>();
  const opened = new Set<Contents>();
  const exposed = new Set<Contents>();
  let queue: Module[] = [];
  let reach: Reach = "entry";

  function add(found: readonly Module[]): void {
    for (const module of found) {
      if (modules.has(module)) continue;
      modules.set(module, reach);
      queue.push(module);
    }
  }

  function expose(user: Contents): void {
    if (exposed.has(user)) return;
    exposed.add(user);
    for (const contents of catalogue.needsOf(user)) add(contents.exported());
  }

  /** Anything in the package may now load, but for its tests and tools. */
  function open(contents: Contents): void {
    if (opened.has(contents)) return;
    opened.add(contents);
    add(contents.code());
    expose(contents);
    // A view engine or a database driver is the project's dependency, not that of its loader.
    if (!contents.info.isProject)
      for (const one of own) if (roleOfPackage(one) === "entry") expose(one);
  }

  /** The project's code may hand a path to a library that loads it, so any of it may name a file. */
  function addNamed(contents: Contents, visited: readonly Module[]): void {
    const isLeft = (module: Module): boolean => !modules.has(module);
    const readers = visited.filter((module) => loaders.has(module));
    if (readers.length > 0)
      add(namedBy(readers, contents, [...contents.files.values()].filter(isLeft)));
    if (contents.info.isProject) add(namedBy(visited, contents, contents.code().filter(isLeft)));
  }

  function visit(module: Module, contents: Contents): void {
    const { source, imports } = module;
    if (!packages.has(contents)) {
      packages.set(contents, reach);
      if (hasSite) add(contents.declared.browser.flatMap((path) => contents.at(path)));
    }
    for (const target of imports?.values() ?? []) if (target !== "missing") add([target]);
    if (source.owner.isProject && !source.isReported)
      add(contents.at(contents.pathOf(source.file)));
    if (loaders.has(module)) open(contents);
  }

  for (reach of REACHES) {
    for (const [role, found] of starts) if (role === reach) add(found);
    while (queue.length > 0) {
      const visited = new Map<Contents, Module[]>();
      for (const module of queue) {
        const contents = catalogue.of(module.source.owner);
        visit(module, contents);
        if (!visited.get(contents)?.push(module)) visited.set(contents, [module]);
      }
      queue = [];
      for (const [contents, found] of visited) addNamed(contents, found);
    }
  }
  return { modules, packages };
}
