import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { loadSpec, SpecError, type Spec } from "@capward/checker";
import { newIdGenerator, type IdGenerator } from "@informalsystems/quint/dist/src/idGenerator.js";
import { parse } from "@informalsystems/quint/dist/src/parsing/quintParserFrontend.js";
import { fileSourceResolver } from "@informalsystems/quint/dist/src/parsing/sourceResolver.js";
import {
  analyzeModules,
  type AnalysisOutput,
} from "@informalsystems/quint/dist/src/quintAnalyzer.js";
import type { SpecEntry } from "../catalog/catalog.js";
import { onlyModule } from "../catalog/modules.js";
import type { Layout } from "../layout.js";

/** A check file as it is written, with the types that Quint inferred. */
export interface Loaded {
  readonly path: string;
  readonly spec: Spec;
  readonly parsed: ReturnType<typeof parse>;
  readonly idGen: IdGenerator;
  readonly analysis: AnalysisOutput;
}

/** Loads a spec's check file, or only what one of its modules needs, which is quicker. */
export function loadChecks(layout: Layout, { checkSource }: SpecEntry, only?: string): Loaded {
  const path = join(layout.root, checkSource);
  const whole = readFileSync(path, "utf8");
  const text = only === undefined ? whole : onlyModule(whole, only);
  const idGen = newIdGenerator();
  const sources = new Map([[path, text]]);
  const location = fileSourceResolver(sources).lookupPath(dirname(path), basename(path));
  const parsed = parse(idGen, path, location, text, sources);
  const [errors, analysis] = analyzeModules(
    parsed.table,
    parsed.errors.length > 0 ? [] : parsed.modules,
  );
  if (parsed.errors.length + errors.length > 0) {
    // This words the error.
    loadSpec(checkSource, layout.root);
    throw new SpecError(`${only} does not load without the other modules of ${checkSource}`);
  }
  const modules = parsed.modules
    .filter(({ id }) => parsed.sourceMap.get(id)?.source === path)
    .map(({ name }) => name);
  const spec = { source: checkSource, base: layout.root, modules, parsed: { ...parsed, idGen } };
  return { path, spec, parsed, idGen, analysis };
}
