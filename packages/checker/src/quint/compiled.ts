import { newIdGenerator } from "@informalsystems/quint/dist/src/idGenerator.js";
import type { QuintModule } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { parsePhase3importAndNameResolution } from "@informalsystems/quint/dist/src/parsing/quintParserFrontend.js";
import { SpecError } from "../spec-error.js";
import { parseQuintJson, reviveIntegers } from "./json.js";
import { describeError, type Spec } from "./spec.js";

/**
 * Loads the flattened module that `quint verify` sends, or that `quint compile` prints. Quint has
 * typechecked it. It carries no source map, so errors in it have no line numbers.
 */
export function loadCompiled(json: string): Spec {
  const { module, lastId } = readModule(json);
  const { errors, ...resolved } = parsePhase3importAndNameResolution({
    modules: [module],
    sourceMap: new Map(),
    errors: [],
  });
  const parsed = { ...resolved, idGen: newIdGenerator(lastId) };
  const spec: Spec = { source: module.name, base: ".", modules: [module.name], parsed };
  if (errors.length > 0) {
    const lines = new Set(errors.map((error) => describeError(spec, error)));
    throw new SpecError([`the compiled ${module.name} does not resolve:`, ...lines].join("\n"));
  }
  return spec;
}

function readModule(json: string): { module: QuintModule; lastId: bigint } {
  const { modules } = (parseQuintJson(json) ?? {}) as { modules?: unknown };
  const module = (Array.isArray(modules) && modules.length === 1 ? modules[0] : undefined) as
    QuintModule | undefined;
  if (typeof module?.name !== "string" || !Array.isArray(module.declarations)) {
    throw new SpecError("the compiled spec must hold exactly one module");
  }
  if (module.declarations.some(({ kind }) => ["import", "instance", "export"].includes(kind))) {
    throw new SpecError(`the compiled ${module.name} is not flattened`);
  }
  return { module, lastId: reviveIntegers(module) };
}
