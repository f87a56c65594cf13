// Parsing and typechecking cost more than catching a twin. So a spec's twins are loaded once,
// unchanged, and each then has only its changed declarations parsed and typechecked.
import { readFileSync } from "node:fs";
import { loadSpec, type Spec } from "@capward/checker";
import type { QuintDeclaration, QuintModule } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import {
  parseExpressionOrDeclaration,
  parsePhase3importAndNameResolution,
  parsePhase4toposort,
  type SourceMap,
} from "@informalsystems/quint/dist/src/parsing/quintParserFrontend.js";
import { analyzeInc } from "@informalsystems/quint/dist/src/quintAnalyzer.js";
import { typeSchemeToString } from "@informalsystems/quint/dist/src/types/printing.js";
import type { SpecEntry } from "../catalog/catalog.js";
import { patternOf, writeStandalone } from "../catalog/standalone.js";
import type { Instance, Replacement } from "../catalog/tags.js";
import type { Layout } from "../layout.js";
import { loadChecks, type Loaded } from "./load.js";

/** Gives each twin of a spec, with its mistake made. */
export function twinLoader(
  layout: Layout,
  entry: SpecEntry,
  original: Loaded = loadChecks(layout, entry),
): (twin: Instance) => Spec {
  return (twin) => {
    const file = writeStandalone(layout, entry, twin);
    const parsed = patch(original, twin.replacements ?? []);
    // Its trace is committed, so it names the committed file.
    const source = entry.checkSource;
    // Loading the whole text copes with any change, and explains any error.
    if (!parsed) return { ...loadSpec(file, layout.root), source };
    const spec = { source, base: layout.root, modules: [twin.module], parsed };
    return spec;
  };
}

/** Nothing, unless each replacement lies within one definition, whose type stays the same. */
function patch(original: Loaded, replacements: readonly Replacement[]) {
  const { parsed, idGen, analysis } = original;
  const changed = new Map<QuintDeclaration, QuintDeclaration>();
  for (const [old, text] of changedTexts(original, replacements)) {
    const result = parseExpressionOrDeclaration(text, "<input>", idGen, parsed.sourceMap);
    const [made, extra] = result.kind === "declaration" ? result.decls : [];
    if (made?.kind !== "def" || extra) return undefined;
    changed.set(old, made);
  }
  if (changed.size === 0) return undefined;

  const modules = parsed.modules.map((module) => ({
    ...module,
    declarations: module.declarations.map((old) => changed.get(old) ?? old),
  }));
  const resolved = parsePhase4toposort(parsePhase3importAndNameResolution({ ...parsed, modules }));
  if (resolved.errors.length > 0) return undefined;
  const made = new Set(changed.values());
  const inOrder = resolved.modules.flatMap((module) =>
    module.declarations.filter((d) => made.has(d)),
  );
  const [errors, { types }] = analyzeInc(analysis, resolved.table, inOrder);
  const typeOf = ({ id }: QuintDeclaration): string | undefined => {
    const scheme = types.get(id);
    return scheme && typeSchemeToString(scheme);
  };
  const fits =
    errors.length === 0 && [...changed].every(([old, now]) => typeOf(old) === typeOf(now));
  return fits ? { ...resolved, idGen } : undefined;
}

/** The new text of each definition that changes. Empty if a replacement lies in none. */
function changedTexts(
  { path, parsed }: Loaded,
  replacements: readonly Replacement[],
): Map<QuintDeclaration, string> {
  const texts = new Map(
    parsed.modules.flatMap((module) => definitionTexts(module, parsed.sourceMap, path)),
  );
  const changed = new Map<QuintDeclaration, string>();
  for (const { right, wrong } of replacements) {
    const pattern = new RegExp(patternOf(right));
    const found = [...texts].find(([, text]) => pattern.test(text));
    if (!found) return new Map();
    const [declaration, text] = found;
    const now = text.replace(pattern, () => wrong);
    texts.set(declaration, now);
    changed.set(declaration, now);
  }
  return changed;
}

/** Quint records where a definition's name is. Its text runs from that line to the next declaration. */
function definitionTexts(
  { id, declarations }: QuintModule,
  places: SourceMap,
  checkFile: string,
): [QuintDeclaration, string][] {
  const file = places.get(id)?.source;
  if (file === undefined || file === checkFile) return [];
  const lines = readFileSync(file, "utf8").split("\n");
  const starts = declarations.flatMap(
    (declaration) => places.get(declaration.id)?.start.line ?? [],
  );
  return declarations.flatMap((declaration): [QuintDeclaration, string][] => {
    const start = places.get(declaration.id)?.start.line ?? Infinity;
    const end = Math.min(...starts.filter((line) => line > start));
    if (declaration.kind !== "def" || end === Infinity) return [];
    const own = lines.slice(start, end).filter((line) => !/^\s*\/\//.test(line));
    return [[declaration, own.join("\n")]];
  });
}
