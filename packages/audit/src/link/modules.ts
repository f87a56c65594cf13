import type { Outside, Summary } from "../analysis/summary.js";
import { DECLARATION } from "../project/paths.js";
import type { Project, SourceFile } from "../project/types.js";
import type { Pool } from "../scan/pool.js";
import type { AuditOptions } from "../types.js";

const CODE = /(\.[cm]?[jt]sx?|[/\\][^./\\]+)$/;
const ASSET = /\.(json|css|s[ac]ss|less|svg|png|jpe?g|gif|webp|html|txt|md|node|wasm)(\?.*)?$/;

/** A file, and what analysing it gave. */
export interface Module {
  readonly source: SourceFile;
  summary?: Summary;
  reason?: string;
  /** Where each import leads. One that is no code, or is not followed, is left out. */
  imports: Map<string, Module | "missing"> | undefined;
  /** The packages that its imports name, and that are not installed. */
  absent?: Map<string, string>;
  /** Where its units begin in the linker's list. */
  firstUnit: number;
}

const packageOf = (specifier: string): string | undefined =>
  /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];

/** One specifier can lead to two files. */
export function importKey({ from, root }: Pick<Outside, "from" | "root">): string {
  return from === "require" ? root : `\0${root}`;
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
  let followsDependencies =
    options.includeDeps === true || (options.followImports ?? options.isPackage !== true);
  let isStrict = options.includeDeps === true;

  const follow = (module: Module, summary: Summary): void => {
    for (const ref of summary.imports) {
      const imports = (module.imports ??= new Map());
      const key = importKey(ref);
      if (imports.has(key)) continue;
      const path = project.resolve(module.source, ref.root, ref.from);
      if (path === undefined) {
        const name = module.source.owner.isProject ? packageOf(ref.root) : undefined;
        if (name !== undefined && followsDependencies) (module.absent ??= new Map()).set(key, name);
        // What a dependency imports and nobody installed, such as its test tools, cannot run.
        const isExpected =
          !module.source.owner.isProject ||
          ASSET.test(ref.root) ||
          (!isStrict && !/^[./#]/.test(ref.root));
        if (!isExpected) imports.set(key, "missing");
      } else if (CODE.test(path) && !DECLARATION.test(path)) {
        const source = project.sourceAt(path);
        if (source.owner.isProject || followsDependencies) imports.set(key, add(source));
      }
    }
  };
  const add = (source: SourceFile): Module => {
    const known = modules.get(source);
    if (known) return known;
    const module: Module = {
      source,
      summary: undefined,
      reason: undefined,
      imports: undefined,
      firstUnit: 0,
    };
    modules.set(source, module);
    pending.push(
      pool.analyse(source.path).then((answer) => {
        if ("reason" in answer) module.reason = answer.reason;
        else module.summary = answer;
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
  if (!isStrict && loaded.some(({ summary }) => summary?.hasDeny)) {
    followsDependencies = isStrict = true;
    for (const module of loaded) if (module.summary) follow(module, module.summary);
    await finish();
  }
  return [...modules.values()].sort((a, b) => (a.source.file < b.source.file ? -1 : 1));
}
