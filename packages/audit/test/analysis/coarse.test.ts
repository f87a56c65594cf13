import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { audited } from "./audited.js";
import { generated, lines, measured } from "./programs.js";

function expectCovered(text, path = "a.js") {
  const [precise, coarse] = [Infinity, 0].map((limit) => measured(text, limit, path));
  const permissions = ({ direct }) => [...new Set(direct.map(({ permission }) => permission))];
  expect([precise.summary.isCoarse, coarse.summary.isCoarse], path).toEqual([undefined, true]);
  expect(permissions(coarse), path).toEqual(expect.arrayContaining(permissions(precise)));
  expect(coarse.summary.imports, path).toEqual(
    expect.arrayContaining([...precise.summary.imports]),
  );
  return { precise, coarse };
}

test("the coarse answer covers the precise one on generated programs", () => {
  for (let seed = 0; seed < 60; seed++) {
    const { text, planted } = generated(seed, 30);
    expect(expectCovered(text).coarse.names).toEqual(expect.arrayContaining(planted));
  }
});

test.each([
  'import { createRequire as c } from "module"; const load = c("/a"); load("net").connect(1)',
  'function f(load) { load("net").connect(1) } f(require)',
  'require.call(null, "net").connect(1)',
  '({1:[function(require,module){require("net").connect(1)}]})',
  'Reflect.get(globalThis, "fetch")("u")',
  'Function("return this")().fetch("u")',
  '"".constructor.constructor(code)',
  'import { openSync as o } from "fs"; o("a", "w")',
  "const e = process.env; e.A = 1",
  "use(import.meta.env.TOKEN)",
  "use(localStorage.token, document.cookie)",
  'require("./addon.node")',
  'import { testRoot } from "capward/testing"; testRoot()',
])("and on %s", (text) => expect(expectCovered(text).precise.direct).not.toEqual([]));

test("and on real files", () => {
  const { resolve } = createRequire(import.meta.url);
  const files = ["tar", "oxc-resolver", "picomatch", "yaml"].flatMap((name) => {
    const directory = dirname(resolve(name));
    const scripts = readdirSync(directory).filter((file) => file.endsWith(".js"));
    return scripts.map((file) => join(directory, file));
  });
  const answers = files.map((file) => expectCovered(readFileSync(file, "utf8"), file).precise);
  expect(answers.filter(({ direct }) => direct.length > 0).length).toBeGreaterThan(8);
});

/** Each of n reads may be any of n built-ins, so that the precise answer itself has n² parts. */
const TANGLE = `let t; ${lines(1500, (i) => `t = require("node:m${i}");`)} ${"t;".repeat(3000)}`;
const RING = `function ring() { r0.a = r0 } ${lines(1998, (i) => `var r${i} = r${(i + 1) % 1998};`)}`;

test.each([TANGLE, RING].map((text, i) => [i, text]))("tangle %i is given up early", (_, text) => {
  const { summary, steps, direct } = measured(`fetch("u");\n${text}`);
  expect(summary.isCoarse).toBe(true);
  expect(steps).toBeLessThan(3_000_000);
  expect(direct).toContainEqual(expect.objectContaining({ name: "fetch", line: 1 }));
});

test("a file that is read coarsely says so, and I/O through it is still found", async () => {
  const files = {
    "a.js": 'function go() { require("knot").send() }',
    "b.js": `/** @capward deny net */\nfunction pure() { later() }\nfunction later() { require("db").query(); require("wire")() }\n${RING}`,
    "node_modules/db/package.json": { name: "db" },
    "node_modules/db/index.js": "",
    "node_modules/knot/package.json": { name: "knot" },
    "node_modules/knot/index.js": `exports.send = () => require("wire")(); ${RING}`,
    "node_modules/wire/package.json": { name: "wire" },
    "node_modules/wire/index.js": 'module.exports = () => fetch("u")',
  };
  const apis = [{ module: "db", member: "query", permission: "db", risk: "high" }];
  const { findings, skipped } = await audited(files, { apis });
  expect(skipped).toEqual([]);
  for (const finding of [
    { file: "a.js", function: "go", api: "fetch", indirect: true },
    { file: "b.js", api: "file read coarsely", permission: "unresolved" },
    { file: "b.js", line: 2, api: "fetch", denied: "@capward deny net" },
    { file: "b.js", line: 3, api: "db.query" },
  ])
    expect(findings).toContainEqual(expect.objectContaining(finding));
});
