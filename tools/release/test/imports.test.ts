import { globSync } from "tinyglobby";
import { readFileSync } from "node:fs";
import ts from "@tsd/typescript";
import { expect, test } from "vitest";
import { PUBLISHED } from "./published.js";

const LAYERS = {
  core: [],
  runtime: ["core", "core/internal"],
  std: ["core", "core/internal"],
  typestate: ["core", "core/internal"],
  rights: ["core", "core/internal"],
  audit: [],
  conformance: [],
  checker: [],
  threads: ["core", "core/unchecked", "runtime", "std"],
  capward: ["core", "core/testing", "runtime", "std", "threads", "typestate", "rights"],
};
const SELF_CONTAINED = ["core", "runtime", "typestate", "rights"];

/** The run-time imports of a source text that its package may not make. */
function forbidden(name, text) {
  const { importedFiles } = ts.preProcessFile(text.replace(/^(import|export) type [^;]+;/gm, ""));
  return importedFiles
    .map(({ fileName }) => fileName)
    .filter((specifier) => {
      const layer = /^@capward\/(.*)/.exec(specifier)?.[1];
      if (layer !== undefined) return !LAYERS[name].includes(layer);
      return (
        specifier === "capward" || (!specifier.startsWith(".") && SELF_CONTAINED.includes(name))
      );
    });
}

test.each(PUBLISHED)("$name imports only what lies below it", ({ name, directory }) => {
  const files = globSync("src/**/*.ts", { cwd: directory, absolute: true });
  expect(files.length).toBeGreaterThan(0);
  expect(files.flatMap((file) => forbidden(name, readFileSync(file, "utf8")))).toEqual([]);
});

test("a wrong import is noticed", () => {
  const text =
    'import "node:fs"; import { a } from "@capward/std"; import { b } from "@capward/core/unchecked";\nimport type { C } from "@capward/audit";';
  expect(forbidden("runtime", text)).toEqual([
    "node:fs",
    "@capward/std",
    "@capward/core/unchecked",
  ]);
});
