import { existsSync, readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { findLayout, type Layout } from "../layout.js";
import { withImports } from "./imports.js";
import { readTags, type Instance, type Tagged } from "./tags.js";

const CHECK = ".check.qnt";

/** A model in `specs/`, with what the tags of its instances and twins promise. */
export interface SpecEntry extends Tagged {
  readonly name: string;
  /** Its folder. */
  readonly subject: string;
  /** `specs/<subject>/<name>.qnt` */
  readonly source: string;
  /** `specs/<subject>/<name>.check.qnt` */
  readonly checkSource: string;
}

/**
 * Every spec, by subject and name, or only those named. Does not load Quint.
 *
 * @example
 * for (const { name, instances } of readCatalog()) console.log(name, instances.length);
 */
export function readCatalog(
  layout: Layout = findLayout(),
  only: readonly string[] = [],
): SpecEntry[] {
  const sources = checkSources(layout);
  const names = sources.map(nameOf);
  if (names.length === 0) throw new Error(`there are no specs in ${layout.specs}`);
  const twice = names.find((name, index) => names.indexOf(name) !== index);
  if (twice !== undefined) throw new Error(`two subjects have a spec named ${twice}`);
  const wanted = only.map(nameOf);
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new Error(`no spec is named ${unknown}; there are: ${names.join(", ")}`);

  return sources
    .filter((source) => wanted.length === 0 || wanted.includes(nameOf(source)))
    .map((source) => readEntry(layout, source));
}

export function specNamed(layout: Layout, name: string): SpecEntry {
  return readCatalog(layout, [name])[0] as SpecEntry;
}

/** The `@holds` instances. By convention the first is the smallest, and `npm test` takes only that. */
export function exploredOf({ instances }: SpecEntry, isQuick = false): Instance[] {
  return instances.filter(({ kind }) => kind === "holds").slice(0, isQuick ? 1 : undefined);
}

const nameOf = (file: string): string => basename(file).replace(/(\.check)?\.qnt$/, "");

/** A model with no instances is no spec of its own, so one that has some must import it. */
function checkSources(layout: Layout): string[] {
  const files = quintFiles(layout);
  const checks = files.filter((file) => file.endsWith(CHECK));
  const used = withImports(checks.map((file) => join(layout.root, file)));
  for (const file of files) {
    if (file.split("/").length !== 3) throw new Error(`${file} belongs in specs/SUBJECT/`);
    if (checks.includes(file)) {
      const model = file.replace(CHECK, ".qnt");
      if (!files.includes(model)) throw new Error(`${file} needs ${model}`);
      continue;
    }
    const check = file.replace(/\.qnt$/, CHECK);
    const { instances, scenarios } = tagsOf(layout, file);
    if (instances.length + scenarios.length > 0)
      throw new Error(`${file}: tags belong in ${check}`);
    const isUsed = checks.includes(check) || used.includes(join(layout.root, file));
    if (!isUsed && !file.startsWith("specs/lib/"))
      throw new Error(`${file} has no @holds instance; add ${check}`);
  }
  return checks;
}

function readEntry(layout: Layout, checkSource: string): SpecEntry {
  const name = nameOf(checkSource);
  const { instances, scenarios } = tagsOf(layout, checkSource);
  if (!instances.some(({ kind }) => kind === "holds"))
    throw new Error(`${checkSource} has no @holds instance`);
  const late = instances
    .filter(({ kind }) => kind === "holds")
    .slice(1)
    .find(({ z3 }) => z3);
  if (late) throw new Error(`${late.module} has @z3, which belongs on the first @holds instance`);
  const twice = instances.find((a) => instances.some((b) => a !== b && a.module === b.module));
  if (twice) throw new Error(`${name} has two instances or twins named ${twice.module}`);
  const subject = checkSource.split("/")[1] ?? "";
  const source = checkSource.replace(CHECK, ".qnt");
  return { name, subject, source, checkSource, instances, scenarios };
}

function tagsOf(layout: Layout, source: string): Tagged {
  return readTags(readFileSync(join(layout.root, source), "utf8"), source);
}

/** From the root, with forward slashes. */
function quintFiles({ specs }: Layout): string[] {
  if (!existsSync(specs)) return [];
  return readdirSync(specs, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".qnt") && !basename(file).startsWith("."))
    .map((file) => `specs/${file.replaceAll("\\", "/")}`)
    .sort();
}
