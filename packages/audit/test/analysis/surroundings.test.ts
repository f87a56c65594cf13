import { expect, test } from "vitest";
import { audited } from "./audited.js";

const apis = ({ findings }) => findings.map(({ api, permission }) => `${api} ${permission}`);
const opens = (name) => `import { openSync } from "${name}"; openSync("a", "w")`;
const config = (compilerOptions) => ({ "tsconfig.json": { compilerOptions } });

test.each([
  ["#fs", { "package.json": { imports: { "#fs": "fs" } }, "node_modules/fs/index.js": "" }],
  ["#fs", { "package.json": { imports: { "#fs": "node:fs" } } }],
  [
    "#fs",
    { "package.json": { imports: { "#fs": { browser: "./a.js", node: { import: "fs" } } } } },
  ],
  ["#n/fs", { "package.json": { imports: { "#n/*": "*" } } }],
  ["sys/fs", config({ paths: { "sys/*": ["node:*"] } })],
  ["disk", { "package.json": { browser: { disk: "fs" } } }],
])("an alias of a built-in is as the direct import: %s %j", async (name, files) => {
  const report = await audited({ ...files, "a.ts": opens(name) });
  expect([apis(report), report.unchecked]).toEqual([["fs.openSync fs.write"], undefined]);
});

const KIT = { "node_modules/kit/index.js": 'fetch("u")' };
const AS_TYPE = 'import { Options } from "kit"; export const a = b as Options<typeof Options>';
const INLINE = 'import { type Options } from "kit"';
const VERBATIM = config({ verbatimModuleSyntax: true });
const DECORATED = 'import { A } from "kit"; @Injectable() class B { constructor(a: A) {} }';

test.each([
  [AS_TYPE, {}],
  [INLINE, config({})],
  ['import * as kit from "kit"; class A implements kit.B {} export type { kit }', {}],
  ['import type { Options } from "kit"', VERBATIM],
  [DECORATED, config({})],
  [AS_TYPE, { "package.json": { scripts: { start: "node --import tsx a.ts" } } }],
  [
    AS_TYPE,
    {
      "base.json": VERBATIM["tsconfig.json"],
      "tsconfig.json": { extends: "./base", compilerOptions: { verbatimModuleSyntax: false } },
    },
  ],
])("an import for types loads nothing: %s %j", async (text, files) => {
  expect(apis(await audited({ ...KIT, ...files, "a.ts": text }))).toEqual([]);
});

test.each([
  ['import { A } from "kit"; enum B { c = A.c }', {}],
  ['import { A } from "kit"; export { A }', {}],
  ['import React from "kit"; export const a = <p />', {}],
  [AS_TYPE, VERBATIM],
  [INLINE, VERBATIM],
  ['export { type A } from "kit"', VERBATIM],
  [AS_TYPE, config({ preserveValueImports: true })],
  [AS_TYPE, config({ importsNotUsedAsValues: "preserve" })],
  [DECORATED, config({ emitDecoratorMetadata: true })],
  [INLINE, { "package.json": { scripts: { start: "node --watch a.ts" } } }],
  [AS_TYPE, { "tsconfig.json": { extends: "./gone.json" } }],
  [
    AS_TYPE,
    {
      "node_modules/base/tsconfig.json": VERBATIM["tsconfig.json"],
      "tsconfig.json": { extends: ["base"] },
    },
  ],
  [
    AS_TYPE,
    {
      "tsconfig.app.json": VERBATIM["tsconfig.json"],
      "tsconfig.json": { references: [{ path: "./tsconfig.app.json" }] },
    },
  ],
])("an import that is kept loads: %s %j", async (text, files) => {
  expect(apis(await audited({ ...KIT, ...files, "a.tsx": text }))).toEqual(["fetch net.connect"]);
});
