import type { Project } from "../project/types.js";
import type { Pool } from "../scan/pool.js";
import type { AuditOptions } from "../types.js";
import { buildGraph } from "./build-graph.js";
import type { Graph } from "./graph.js";
import { Linker } from "./linker.js";
import { Loader } from "./loader.js";
import type { Module } from "./modules.js";

/** Each round links again. After this many, all that the files import is read, needed or not. */
const MAX_ROUNDS = 8;

/** Reads and links until the project's code reaches no import that is still unread. */
export async function link(
  project: Project,
  pool: Pool,
  options: AuditOptions,
): Promise<{ modules: Module[]; graph: Graph }> {
  const follows = options.followImports ?? options.isPackage !== true;
  const loader = new Loader(project, pool, options, follows);
  await loader.start();
  for (let round = 1; ; round++) {
    const { modules } = loader;
    // Linking a large tree needs the memory that the children hold.
    if (!modules.some(({ deferred }) => deferred?.size)) void pool.close();
    const linker = new Linker(modules, options.apis ?? [], follows);
    const graph = buildGraph(linker);
    if (linker.wanted.size === 0) return { modules, graph };
    await (round < MAX_ROUNDS ? loader.load(linker.wanted) : loader.loadAll());
  }
}
