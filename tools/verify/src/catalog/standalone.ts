import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { Layout } from "../layout.js";
import type { SpecEntry } from "./catalog.js";
import { importsOf, withImports, withoutPaths } from "./imports.js";
import { onlyModule } from "./modules.js";
import type { Instance, Replacement } from "./tags.js";

/** A twin or an instance cannot be put together from its files. */
export class AssemblyError extends Error {}

/**
 * Writes one instance or twin, with all that it imports, as a single file under `build/`, and gives
 * its path. A twin's replacements are made. Modules keep their names.
 *
 * @example
 * const spec = loadSpec(writeStandalone(layout, entry, twin));
 */
export function writeStandalone(layout: Layout, entry: SpecEntry, instance: Instance): string {
  const source = entry.checkSource;
  const path = join(layout.root, source);
  const own = onlyModule(readFileSync(path, "utf8"), instance.module).replace(/\n{3,}/g, "\n\n");
  const imported = withImports(importsOf(own, path)).reverse();
  const missing = imported.find((file) => !existsSync(file));
  if (missing !== undefined)
    throw new AssemblyError(`${source} needs ${relative(layout.root, missing)}, which is missing`);
  const definitions = (instance.replacements ?? []).reduce(
    replaceOnce,
    imported.map((file) => readFileSync(file, "utf8")).join("\n"),
  );
  const file = layout.standalone(entry.name, instance.module);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, withoutPaths(`// Generated from ${source}.\n${definitions}\n${own}`));
  return file;
}

/** A regular expression for a text to replace. A tag is one line, so a space is any white space. */
export function patternOf(right: string): string {
  return right.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+");
}

function replaceOnce(text: string, { right, wrong }: Replacement): string {
  const pattern = patternOf(right);
  const count = [...text.matchAll(new RegExp(`(?=${pattern})`, "g"))].length;
  if (count !== 1) {
    throw new AssemblyError(
      `the text to replace must occur once in the spec and its imports, but occurs ${count} times: ${right}`,
    );
  }
  return text.replace(new RegExp(pattern), () => wrong);
}
