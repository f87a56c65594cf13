import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ownerOf } from "./catalog/drivers.js";

/** Where the pipeline reads and writes. All paths are absolute. */
export interface Layout {
  readonly root: string;
  readonly specs: string;
  readonly traces: string;
  readonly build: string;
  /** `traces/<spec>` */
  tracesOf(spec: string): string;
  /** `build/specs/<spec>` in the package of its driver, so that Turbo caches it with that. */
  buildOf(spec: string): string;
  /** `build/specs/<spec>/<module>.graph.json` */
  graph(spec: string, module: string): string;
  /** `build/specs/<spec>/result.json` */
  result(spec: string): string;
  /** `build/standalone/<spec>/<module>.qnt` */
  standalone(spec: string, module: string): string;
  /** `build/replay/<spec>.json` in the package of its driver, or `build/quick-replay/…`. */
  replay(spec: string, isQuick?: boolean): string;
}

/**
 * The layout of the repository that holds `start`.
 *
 * @example
 * const graph = readFileSync(findLayout().graph("lattice", "latticeSmall"), "utf8");
 */
export function findLayout(start: string = process.cwd()): Layout {
  let root = resolve(start);
  while (!hasWorkspaces(root)) {
    if (root === dirname(root))
      throw new Error(`no package.json with workspaces at or above ${start}`);
    root = dirname(root);
  }
  const traces = join(root, "traces");
  const build = join(root, "build");
  const ownBuild = (spec: string): string => join(ownerOf(root, spec) ?? root, "build");
  const buildOf = (spec: string): string => join(ownBuild(spec), "specs", spec);
  return {
    root,
    specs: join(root, "specs"),
    traces,
    build,
    tracesOf: (spec) => join(traces, spec),
    buildOf,
    graph: (spec, module) => join(buildOf(spec), `${module}.graph.json`),
    result: (spec) => join(buildOf(spec), "result.json"),
    standalone: (spec, module) => join(build, "standalone", spec, `${module}.qnt`),
    replay: (spec, isQuick) =>
      join(ownBuild(spec), isQuick ? "quick-replay" : "replay", `${spec}.json`),
  };
}

function hasWorkspaces(directory: string): boolean {
  const file = join(directory, "package.json");
  return existsSync(file) && "workspaces" in Object(JSON.parse(readFileSync(file, "utf8")));
}
