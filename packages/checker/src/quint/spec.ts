import { readFileSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { types } from "node:util";
import type { TypecheckedStage } from "@informalsystems/quint/dist/src/cliCommands.js";
import { newIdGenerator } from "@informalsystems/quint/dist/src/idGenerator.js";
import type { LookupDefinition } from "@informalsystems/quint/dist/src/names/base.js";
import {
  parsePhase1fromText,
  parsePhase2sourceResolution,
  parsePhase3importAndNameResolution,
  parsePhase4toposort,
} from "@informalsystems/quint/dist/src/parsing/quintParserFrontend.js";
import { fileSourceResolver } from "@informalsystems/quint/dist/src/parsing/sourceResolver.js";
import { analyzeModules } from "@informalsystems/quint/dist/src/quintAnalyzer.js";
import type { QuintError } from "@informalsystems/quint/dist/src/quintError.js";
import { SpecError } from "../spec-error.js";

/** A parsed and typechecked file. Any number of its modules can be explored. */
export interface Spec {
  /** The file's path from the base directory, with forward slashes. */
  readonly source: string;
  readonly base: string;
  /** The modules written in the file itself. */
  readonly modules: readonly string[];
  /** @internal Quint's own structures, which change with its version. */
  readonly parsed: Pick<TypecheckedStage, "modules" | "table" | "resolver" | "sourceMap" | "idGen">;
}

/**
 * Parses and typechecks a file and its imports. Paths in results start at `base`.
 *
 * @example
 * const spec = loadSpec("counter.qnt");
 */
export function loadSpec(file: string, base: string = process.cwd()): Spec {
  const spec = parseSpec(file, base);
  return unlessWrong(spec, "typecheck", analyzeModules(spec.parsed.table, spec.parsed.modules)[0]);
}

/** As `loadSpec`, for a file that is known to typecheck. */
export function parseSpec(file: string, base: string): Spec {
  const path = resolve(base, file);
  const text = readSource(path, file);
  const idGen = newIdGenerator();
  const sources = fileSourceResolver(new Map([[path, text]]));
  const location = sources.lookupPath(dirname(path), basename(path));
  const read = parsePhase2sourceResolution(
    idGen,
    sources,
    location,
    parsePhase1fromText(idGen, text, path),
  );
  // A syntax error leaves holes in the tree, on which Quint's later phases crash.
  const whole = read.errors.length > 0 ? { ...read, modules: [] } : read;
  const parsed = { ...parsePhase4toposort(parsePhase3importAndNameResolution(whole)), idGen };
  const spec: Spec = {
    source: relative(base, path).replaceAll("\\", "/"),
    base,
    modules: parsed.modules
      .filter((module) => parsed.sourceMap.get(module.id)?.source === path)
      .map((module) => module.name),
    parsed,
  };
  return unlessWrong(spec, "parse", parsed.errors);
}

function unlessWrong(spec: Spec, stage: string, errors: readonly QuintError[]): Spec {
  if (errors.length === 0) return spec;
  const lines = errors.map((error) => describeError(spec, error));
  throw new SpecError([`${spec.source} does not ${stage}:`, ...new Set(lines)].join("\n"));
}

/** Every definition that the evaluator can reach. An instance has copies of those that it imports. */
export function definitionsInUse(spec: Spec): LookupDefinition[] {
  return [...new Set(spec.parsed.table.values())];
}

/** Quint's error, led by its file, line and column where it has them. */
export function describeError(spec: Spec, error: QuintError): string {
  const place =
    error.reference === undefined ? undefined : spec.parsed.sourceMap.get(error.reference);
  const text = `[${error.code}] ${error.message.trim()}`;
  if (place === undefined || place.source === "<input>") return text;
  return `${relative(spec.base, place.source)}:${place.start.line + 1}:${place.start.col + 1}: ${text}`;
}

/** The file, line and column of a part of the spec, or else just the file. */
export function place(spec: Spec, reference: bigint | undefined): string {
  const found = reference === undefined ? undefined : spec.parsed.sourceMap.get(reference);
  if (found === undefined || found.source === "<input>") return spec.source;
  return `${relative(spec.base, found.source)}:${found.start.line + 1}:${found.start.col + 1}`;
}

function readSource(path: string, file: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (cause) {
    const reason = types.isNativeError(cause) ? cause.message : String(cause);
    throw new SpecError(`cannot read ${file}: ${reason}`, { cause });
  }
}
