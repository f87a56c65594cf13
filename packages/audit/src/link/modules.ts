import type { Outside, Summary } from "../analysis/summary.js";
import type { Project, SourceFile } from "../project/project.js";
import type { Pool } from "../scan/pool.js";
import { fromWire } from "../scan/wire.js";
import type { AuditOptions } from "../types.js";

const CODE = /(\.[cm]?[jt]sx?|[/\\][^./\\]+)$/;
const DECLARATIONS = /\.d\.[cm]?ts$/;
const ASSET = /\.(json|css|s[ac]ss|less|svg|png|jpe?g|gif|webp|html|txt|md|node|wasm)(\?.*)?$/;

/** A file, and what analysing it gave. */
export interface Module {
  readonly source: SourceFile;
  summary?: Summary;
  reason?: string;
  /** Where each import leads. One that is no code, or is not followed, is left out. */
  readonly imports: Map<string, Module | "missing">;
}

export const importKey = ({ from, root }: Outside): string => `${from} ${root}`;

function importsOf({ units }: Summary): Outside[] {
  return units.flatMap(({ uses }) =>
    uses.flatMap(({ ref, how }) =>
      how === "load" && typeof ref !== "number" && ref.from !== "builtin" ? [ref] : [],
    ),
  );
}

/**
 * Analyses the project's sources and all that they import. Dependencies are followed when they are
 * asked for, or when a deny directive needs to know what they do.
 */
export async function loadModules(
  project: Project,
  pool: Pool,
  options: AuditOptions,
): Promise<Module[]> {
  const modules = new Map<SourceFile, Module>();
  let done = 0;
  let pending: Promise<void>[] = [];
  let followsDependencies = options.includeDeps === true;

  const follow = (module: Module, summary: Summary): void => {
    for (const ref of importsOf(summary)) {
      if (module.imports.has(importKey(ref))) continue;
      const path = project.resolve(module.source, ref.root, ref.from as "import" | "require");
      if (path === undefined) {
        // What a dependency imports and nobody installed, such as its test tools, cannot run.
        const isExpected =
          !module.source.owner.isProject ||
          ASSET.test(ref.root) ||
          (!followsDependencies && !/^[./#]/.test(ref.root));
        if (!isExpected) module.imports.set(importKey(ref), "missing");
      } else if (CODE.test(path) && !DECLARATIONS.test(path)) {
        const source = project.sourceAt(path);
        if (source.owner.isProject || followsDependencies)
          module.imports.set(importKey(ref), add(source));
      }
    }
  };
  const add = (source: SourceFile): Module => {
    const known = modules.get(source);
    if (known) return known;
    const module: Module = { source, imports: new Map() };
    modules.set(source, module);
    pending.push(
      pool.analyse(source.path).then((answer) => {
        if ("wire" in answer) module.summary = fromWire(answer.wire);
        else module.reason = answer.reason;
        options.onProgress?.(++done, modules.size);
        if (module.summary) follow(module, module.summary);
      }),
    );
    return module;
  };
  const finish = async (): Promise<void> => {
    for (let batch = pending; batch.length > 0; batch = pending) {
      pending = [];
      await Promise.race([Promise.all(batch), pool.failure]);
    }
  };

  project.sources.forEach(add);
  await finish();
  const loaded = [...modules.values()];
  if (!followsDependencies && loaded.some(({ summary }) => summary?.hasDeny)) {
    followsDependencies = true;
    for (const module of loaded) if (module.summary) follow(module, module.summary);
    await finish();
  }
  return [...modules.values()].sort((a, b) => (a.source.file < b.source.file ? -1 : 1));
}
