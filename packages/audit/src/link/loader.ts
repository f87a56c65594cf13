import { statSync } from "node:fs";
import type { Import } from "../analysis/summary.js";
import { loadsAsCode } from "../project/file-kinds.js";
import { DECLARATION } from "../project/paths.js";
import type { Project, SourceFile } from "../project/types.js";
import type { Answer } from "../scan/answer.js";
import type { Pool } from "../scan/pool.js";
import { requestFor } from "../scan/request.js";
import type { AuditOptions } from "../types.js";
import { depthBehind, depthOfOwn, IN_FULL, NOT_READ, type Depth } from "./depth.js";
import { importKey, loadedAtOnce, type Deferred, type Module } from "./modules.js";
import { MAX_FOLLOWED_BYTES, standIn, type StandInReason } from "./stand-in.js";

const ASSET = /\.(json|css|s[ac]ss|less|svg|png|jpe?g|gif|webp|html|txt|md|node|wasm)(\?.*)?$/;
const CAPWARD =
  /^(capward|@capward\/(audit|checker|cluster|conformance|core|rights|runtime|sandbox|std|threads|typestate))$/;

const packageOf = (specifier: string): string | undefined =>
  /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];

/** Analyses the project's sources and what they import. */
export class Loader {
  readonly #project: Project;
  readonly #pool: Pool;
  readonly #options: AuditOptions;
  readonly #follows: boolean;
  readonly #modules = new Map<SourceFile, Module>();
  readonly #depths = new Map<Module, Depth>();
  #pending: Promise<void>[] = [];
  #done = 0;
  #defers = true;
  /** Dependencies were asked for, or a deny directive needs to know what they do. */
  #isStrict: boolean;

  constructor(project: Project, pool: Pool, options: AuditOptions, follows: boolean) {
    this.#project = project;
    this.#pool = pool;
    this.#options = options;
    this.#follows = follows;
    this.#isStrict = options.includeDeps === true;
  }

  get modules(): Module[] {
    return [...this.#modules.values()].sort((a, b) => (a.source.file < b.source.file ? -1 : 1));
  }

  async start(): Promise<void> {
    for (const source of this.#project.sources) this.#add(source);
    await this.#finish();
    const loaded = [...this.#modules.values()];
    if (this.#isStrict || !loaded.some(({ summary }) => summary?.hasDeny)) return;
    this.#isStrict = true;
    for (const module of loaded) {
      if (module.isStandIn) this.#read(module);
      else this.#followAll(module);
    }
    await this.#finish();
  }

  async load(wanted: Iterable<Deferred>): Promise<void> {
    for (const { module, ref } of wanted) this.#follow(module, ref);
    await this.#finish();
  }

  async loadAll(): Promise<void> {
    this.#defers = false;
    for (const module of this.modules) this.#followAll(module);
    await this.#finish();
  }

  async #finish(): Promise<void> {
    for (let batch = this.#pending; batch.length > 0; batch = this.#pending) {
      this.#pending = [];
      await Promise.race([Promise.all(batch), this.#pool.failure]);
    }
  }

  /** A dependency's file that is read only for what the project reaches through it. */
  #isOnTheWay({ owner, isReported }: SourceFile): boolean {
    return this.#follows && !owner.isProject && !isReported;
  }

  #followAll(module: Module): void {
    const { summary, source } = module;
    if (!summary) return;
    const atOnce = this.#defers && this.#isOnTheWay(source) ? loadedAtOnce(summary) : undefined;
    for (const ref of summary.imports) {
      const key = importKey(ref);
      if (module.imports?.has(key)) continue;
      if (atOnce?.has(key) === false) (module.deferred ??= new Map()).set(key, { module, ref });
      else this.#follow(module, ref);
    }
  }

  #follow(module: Module, ref: Import): void {
    const key = importKey(ref);
    const imports = (module.imports ??= new Map());
    module.deferred?.delete(key);
    const path = this.#project.resolve(module.source, ref.root, ref.from);
    if (path === undefined) {
      // What a dependency imports and nobody installed, such as its test tools, cannot run.
      if (!module.source.owner.isProject || ASSET.test(ref.root)) return;
      const name = this.#follows ? packageOf(ref.root) : undefined;
      if (name !== undefined && !CAPWARD.test(name) && !this.#project.has(module.source, name))
        (module.absent ??= new Map()).set(key, name);
      const isAbsent = !this.#follows || module.absent?.has(key) || CAPWARD.test(name ?? "");
      if (this.#isStrict || /^[./#]/.test(ref.root) || !isAbsent) imports.set(key, "missing");
      return;
    }
    const isAddon = path.endsWith(".node");
    if (!isAddon && (!loadsAsCode(path) || DECLARATION.test(path))) return;
    const source = this.#project.sourceAt(path);
    const isFollowed = isAddon
      ? this.#isOnTheWay(source)
      : source.owner.isProject ||
        this.#isStrict ||
        (this.#follows && !CAPWARD.test(source.owner.name));
    if (isFollowed) imports.set(key, this.#add(source, module));
  }

  #add(source: SourceFile, from?: Module): Module {
    let module = this.#modules.get(source);
    if (module) {
      if (from) this.#deepen(module, from);
      return module;
    }
    module = { source, summary: undefined, reason: undefined, imports: undefined, firstUnit: 0 };
    this.#modules.set(source, module);
    this.#depths.set(module, this.#depthFrom(from, source));
    this.#read(module);
    return module;
  }

  #depthFrom(from: Module | undefined, source: SourceFile): Depth {
    if (source.owner.isProject) return depthOfOwn(source);
    if (!from || !this.#isOnTheWay(source)) return IN_FULL;
    return depthBehind(from.source, this.#depths.get(from) ?? IN_FULL, source);
  }

  /** A file that a config reached first may turn out to be part of the program, with all behind it. */
  #deepen(start: Module, importer: Module): void {
    const edges: [Module, Module][] = [[start, importer]];
    for (const [module, from] of edges) {
      const [before, depth] = [
        this.#depths.get(module) ?? IN_FULL,
        this.#depthFrom(from, module.source),
      ];
      if (depth <= before) continue;
      this.#depths.set(module, depth);
      if (before === NOT_READ && !this.#isStrict) this.#read(module);
      for (const next of module.imports?.values() ?? [])
        if (next !== "missing") edges.push([next, module]);
    }
  }

  /** A file is analysed again if it has imports that its surroundings give another meaning. */
  async #analyse(source: SourceFile): Promise<Answer> {
    const project = this.#project;
    let answer = await this.#pool.analyse(source.path);
    if ("reason" in answer) return answer;
    const keepsImports = answer.erased && project.keepsImports(source, answer.erased.hasDecorators);
    if (keepsImports) answer = await this.#pool.analyse(requestFor(source.path, { keepsImports }));
    if ("reason" in answer) return answer;
    const builtins = answer.imports.flatMap(({ root, from }) => {
      const name = project.builtinFor(source, root, from);
      return name === undefined ? [] : [[root, name] as const];
    });
    if (builtins.length === 0) return answer;
    return this.#pool.analyse(requestFor(source.path, { keepsImports, builtins }));
  }

  #read(module: Module): void {
    const { source } = module;
    const isOnTheWay = this.#isOnTheWay(source);
    const replace = (why: StandInReason): void => {
      module.summary = standIn(source, why);
      module.isStandIn = true;
    };
    if (isOnTheWay && source.path.endsWith(".node")) return replace("native addon");
    if (isOnTheWay && !this.#isStrict && this.#depths.get(module) === NOT_READ)
      return replace("behind a config");
    if (isOnTheWay && !this.#isStrict && sizeOf(source.path) > MAX_FOLLOWED_BYTES)
      return replace("too large to follow");
    this.#pending.push(
      this.#analyse(source).then((answer) => {
        module.isStandIn = false;
        if (!("reason" in answer)) module.summary = answer;
        else if (isOnTheWay) replace("skipped");
        else module.reason = answer.reason;
        this.#options.onProgress?.(Math.min(++this.#done, this.#modules.size), this.#modules.size);
        this.#followAll(module);
      }),
    );
  }
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    // Reading it will fail too, and say why.
    return 0;
  }
}
