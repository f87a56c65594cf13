// Lint finds circles of static imports only.
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import ts from "@tsd/typescript";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";

const ROOT = `${import.meta.dirname}/../../..`;

/** Static, dynamic and type imports all count. Lint holds the direction between packages. */
function circlesIn(sources: Record<string, string>) {
  const importsOf = (file) =>
    ts
      .preProcessFile(sources[file]!, true, true)
      .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
      .map(({ fileName }) => posix.join(file, "..", fileName).replace(/js$/, "ts"))
      .filter((target) => target in sources);
  const circles: string[] = [];
  const seen = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(" → "));
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of importsOf(file)) visit(next, [...trail, file]);
  };
  for (const file of Object.keys(sources)) visit(file, []);
  return circles;
}

test.each([
  'import { a } from "../a.js";',
  'import type { A } from "../a.js";',
  'export * from "../a.js";',
  'const load = () => import("../a.js");',
  'type A = typeof import("../a.js");',
])("finds a circle that is closed by %s", (line) => {
  const sources = { "a.ts": 'import "./b/c.js";', "b/c.ts": line };
  expect(circlesIn(sources)).toEqual(["a.ts → b/c.ts → a.ts"]);
});

test("no files of a package import each other in a circle", () => {
  const files = globSync("packages/*/src/**/*.{ts,cts,mts}", { cwd: ROOT });
  expect(files).toContain("packages/core/src/index.ts");
  const sources = files.map((file) => [file, readFileSync(`${ROOT}/${file}`, "utf8")]);
  expect(circlesIn(Object.fromEntries(sources))).toEqual([]);
});
