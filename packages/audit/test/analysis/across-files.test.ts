import { describe, expect, test } from "vitest";
import { audited } from "./audited.js";

const brief = ({ findings }, keep: any = () => true) =>
  findings.filter(keep).map((f) => `${f.file} ${(f.via ?? [f.api]).join(" → ")}`);
const CLIENT = {
  "package.json": '{ "name": "app", "dependencies": { "client": "1" } }',
  "node_modules/client/package.json": '{ "name": "client", "version": "1.0.0" }',
  "node_modules/client/index.js":
    'const send = require("./send"); exports.get = (u) => send(u); exports.format = (u) => u.trim();',
  "node_modules/client/send.js":
    'module.exports = function (u) { return require("http").request(u) }',
};

test("a finding has its place, its function and its callers", async () => {
  const { findings } = await audited({
    "a.ts": 'import { load } from "./b.js";\nexport function handler() { return load() }',
    "b.ts":
      'import fs from "fs";\nexport function load() {\n  /* é😀 */ return fs.readFileSync("a");\n}',
  });
  expect(findings).toEqual([
    {
      package: "app",
      file: "b.ts",
      line: 3,
      column: 20,
      endLine: 3,
      endColumn: 35,
      api: "fs.readFileSync",
      permission: "fs.read",
      reach: "entry",
      risk: expect.any(String),
      function: "load",
      via: ["handler", "load", "fs.readFileSync"],
    },
  ]);
});

test.each([
  'export { rmSync as remove } from "fs"',
  'export * from "./inner.js"',
  'module.exports = { remove: require("fs").rmSync }',
  'var fs = require("fs"); Object.defineProperty(exports, "remove", { get: function () { return fs.rmSync } })',
  'var o = {}; __export(o, { remove: () => fs.rmSync }); module.exports = __toCommonJS(o); var fs = require("fs")',
  '__exportStar(require("./inner.js"), exports)',
])("a built-in is followed through: %s", async (wrapper) => {
  const report = await audited({
    "inner.js": 'export { rmSync as remove } from "fs"',
    "wrapper.js": wrapper,
    "use.js": 'import { remove } from "./wrapper.js"; remove("a")',
  });
  expect(brief(report, (f) => f.file === "use.js")).toEqual(["use.js fs.rmSync"]);
});

test("a path through a package is shown for the functions that take it", async () => {
  const files = {
    ...CLIENT,
    "a.js":
      'import client from "client"; export function handler() { client.get("u") } export function pure() { client.format("u") }',
  };
  expect(brief(await audited(files, { includeDeps: true }))).toEqual([
    "a.js handler → client → http.request",
    "node_modules/client/send.js http.request",
  ]);
  expect(brief(await audited(files))).toEqual(["a.js handler → client → http.request"]);
  expect(brief(await audited(files, { followImports: false }))).toEqual([]);
});

test("a dependency may not claim the root", async () => {
  const report = await audited(
    { ...CLIENT, "node_modules/client/index.js": 'require("capward").claimRoot()' },
    { includeDeps: true },
  );
  expect(brief(report, (f) => f.permission === "capward")).toEqual([
    "node_modules/client/index.js claimRoot",
  ]);
});

test("custom APIs count, and excluded files are followed but not listed", async () => {
  const report = await audited(
    {
      "a.js":
        'import { Client } from "pg"; import { f } from "./gen/b.js"; new Client().query("q"); f()',
      "gen/b.js": 'export const f = () => fetch("u")',
    },
    {
      exclude: ["gen"],
      apis: [{ module: "pg", member: "Client.query", permission: "db", risk: "high" }],
    },
  );
  expect(brief(report)).toEqual(["a.js pg.Client.query", "a.js a.js → f → fetch"]);
});

describe("a deny directive", () => {
  const LIBRARY = `import fs from "fs";
    export const config = JSON.parse(fs.readFileSync("c"));
    export const retry = (f) => f();
    export const read = () => retry(() => fs.readFileSync("a"));
    export const once = ((f) => () => f())(read);
    export const table = { read, pure() {} };
    export class Store { pure() {} load() { return this.#inner() } #inner() { return read() } get now() { return read() } }`;
  const denied = async (body, words = "fs net") => {
    const source = `import * as l from "./lib.js"; import client from "client";\n/** @capward deny ${words} */\nexport function f(name) { ${body} }\nexport const g = () => l.read();`;
    const { findings } = await audited({ ...CLIENT, "lib.js": LIBRARY, "a.js": source });
    return findings
      .filter((finding) => finding.denied)
      .map(({ file, line, risk, permission }) => `${file}:${line} ${risk} ${permission}`);
  };

  test.each([
    "l.read()",
    "[1].map(() => l.read())",
    "l.retry(l.read)",
    "l.once()",
    "l.table[name]()",
    "new l.Store().load()",
    "g()",
    'require("fs").statSync("a")',
  ])("catches %s", async (body) =>
    expect(new Set(await denied(body))).toEqual(new Set(["a.js:3 critical fs.read"])),
  );

  test.each([
    "l.retry(() => 1)",
    "l.config.items.map(String)",
    "l.table.pure()",
    "new l.Store().pure()",
    'client.format("u")',
    "process.env.A",
  ])("lets %s be", async (body) => expect(await denied(body)).toEqual([]));

  test("follows dependencies unasked, and fails closed", async () => {
    expect(await denied('client.get("u")')).toEqual(["a.js:3 critical net.connect"]);
    expect(await denied("process.env.A", "all")).toEqual(["a.js:3 critical env.read"]);
    expect(await denied("require(name)")).toEqual(["a.js:3 critical unresolved"]);
    expect(await denied("", "fss")).toEqual(["a.js:2 critical unresolved"]);
  });

  test("at the top covers the file, unless it sits on a function", async () => {
    const rest = 'function a() {}\nfunction b() { fetch("u") }';
    const report = await audited({
      "file.js": `/** @capward deny all */\n\n${rest}`,
      "function.js": `/** @capward deny all */\n${rest}`,
    });
    expect(report.findings.map((f) => [f.file, f.denied])).toEqual([
      ["file.js", "@capward deny all"],
      ["function.js", undefined],
    ]);
  });
});

test("how a file was saved changes nothing", async () => {
  const source = '// é\nfetch("u");\n';
  const { findings } = await audited({
    "1.js": source,
    "2.js": `\ufeff${source}`,
    "3.js": source.replaceAll("\n", "\r\n"),
    "4.js": Buffer.from(`\ufeff${source}`, "utf16le"),
    "5.js": source.replace("// é", "#!/usr/bin/env node"),
  });
  expect(findings.map(({ line, column, api }) => [line, column, api])).toEqual(
    Array.from({ length: 5 }, () => [2, 1, "fetch"]),
  );
});
