import { existsSync, readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { findLayout, type Layout } from "../layout.js";
import { readTags, type Tagged } from "./tags.js";

/** One file of `specs/`, with what its tags promise. */
export interface SpecEntry extends Tagged {
  readonly name: string;
  /** `specs/<name>.qnt` */
  readonly source: string;
}

/**
 * Every spec, in order of name, or only those named. Does not load Quint.
 *
 * @example
 * for (const { name, instances } of readCatalog()) console.log(name, instances.length);
 */
export function readCatalog(
  layout: Layout = findLayout(),
  only: readonly string[] = [],
): SpecEntry[] {
  const names = quintFiles(layout.specs).map((file) => basename(file, ".qnt"));
  if (names.length === 0) throw new Error(`there are no specs in ${layout.specs}`);
  const wanted = only.map((name) => basename(name, ".qnt"));
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new Error(`no spec is named ${unknown}; there are: ${names.join(", ")}`);

  const tagsOf = (source: string): Tagged =>
    readTags(readFileSync(join(layout.root, source), "utf8"), source);
  for (const file of quintFiles(join(layout.specs, "lib"))) {
    const { instances, scenarios } = tagsOf(`specs/lib/${file}`);
    if (instances.length + scenarios.length > 0) {
      throw new Error(`specs/lib/${file}: a shared module has no tags; nothing would check them`);
    }
  }
  return names
    .filter((name) => wanted.length === 0 || wanted.includes(name))
    .map((name) => {
      const source = `specs/${name}.qnt`;
      const tagged = tagsOf(source);
      if (!tagged.instances.some(({ kind }) => kind === "holds"))
        throw new Error(`${source} has no @holds instance`);
      return { name, source, ...tagged };
    });
}

function quintFiles(directory: string): string[] {
  if (!existsSync(directory)) return [];
  return readdirSync(directory)
    .filter((file) => file.endsWith(".qnt") && !file.startsWith("."))
    .sort();
}
