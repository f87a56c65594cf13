import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";

// Comments and strings are matched too, so that a `from` inside one is passed over.
const FROM = /\/\/.*|\/\*[\s\S]*?\*\/|"[^"]*"|\bfrom(?:\s|\/\/.*\n|\/\*[\s\S]*?\*\/)*"([^"\n]+)"/g;

/** The files that a text names, if it lies at `path`. */
export function importsOf(text: string, path: string): string[] {
  return [...text.matchAll(FROM)].flatMap(([, name]) =>
    name === undefined ? [] : resolve(dirname(path), `${name}.qnt`),
  );
}

/** These files and all that they import, however indirectly. Some may not exist. */
export function withImports(starts: readonly string[]): string[] {
  const files = new Set(starts);
  for (const importer of files) {
    if (!existsSync(importer)) continue;
    for (const file of importsOf(readFileSync(importer, "utf8"), importer)) files.add(file);
  }
  return [...files];
}

/** The text with no `from "file"`, for a file that holds the imported modules itself. */
export function withoutPaths(text: string): string {
  return text.replace(FROM, (match, path: string | undefined) => (path === undefined ? match : ""));
}
