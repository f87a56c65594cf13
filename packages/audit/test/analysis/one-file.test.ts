import { expect, test } from "vitest";
import { audited } from "./audited.js";

const READ = ["fs.readFileSync fs.read"];
const EXEC = ["child_process.exec process.spawn"];
const FETCH = ["fetch net.connect"];
const ENV = ["process.env env.read"];

/** Source, the distinct findings in it, and its extension. */
const CASES: [string, string[], string?][] = [
  ['import fs from "fs"; fs.readFileSync("a")', READ],
  ['import * as x from "node:fs"; x.readFileSync("a")', READ],
  ['import { readFileSync as r } from "fs"; r("a")', READ],
  ['import fs = require("fs"); fs.readFileSync("a")', READ, "cts"],
  ['const { readFileSync: r } = require("node:fs"); const s = r; s.call(null, "a")', READ],
  ['let x; function f() { x.readFileSync("a") } x = require("fs")', READ],
  ['let a, b; while (x) { a = b; b = a; a = require("fs") } b.readFileSync("a")', READ],
  ['const name = "f" + "s", key = `read${"File"}Sync`; require(name)[key]("a")', READ],
  ['(await import("fs")).readFileSync("a")', READ],
  ['import("fs").then(({ readFileSync }) => readFileSync("a"))', READ],
  ['import { readFileSync } from "fs"; ["a"].map(readFileSync)', READ],
  ['function f(io) { io.readFileSync("a") } f(require("fs"))', READ],
  ['Reflect.get(require("fs"), "readFileSync")("a")', READ],
  [
    'const { promises: { rm } } = require("fs"); rm("a"); require("fs/promises").rm("a")',
    ["fs.promises.rm fs.write"],
  ],
  [
    'const fs = require("fs"); fs.openSync("a", "r"); fs.readFileSync("a", { encoding: "utf8" })',
    ["fs.openSync fs.read", ...READ],
  ],
  ['require("fs").openSync("a", "w")', ["fs.openSync fs.write"]],
  ['require("fs").readFileSync("a", { flag: "w+" })', [...READ, "fs.readFileSync fs.write"]],
  ['unknown(require("fs"))', ["fs fs"]],
  ['const run = require("util").promisify(require("child_process").exec); run("ls")', EXEC],
  [
    'import { createRequire as c } from "module"; const load = c(import.meta.url); load("child_process").exec("ls")',
    EXEC,
  ],
  ['process.getBuiltinModule("child_process").exec("ls")', EXEC],
  ['process.mainModule.require("child_process").exec("ls")', EXEC],
  ['const { exec } = require("child_process"); const e = exec.bind(null); e("ls")', EXEC],
  ['import net from "net"; class S extends net.Socket {}', ["net.Socket net.connect"]],

  // What compilers and minifiers write.
  ['const fs_1 = __importDefault(require("fs")); fs_1.default.readFileSync("a")', READ],
  ['var _fs = require("fs"); (0, _fs.readFileSync)("a")', READ],
  [
    'Promise.resolve().then(() => __importStar(require("fs"))).then((m) => m.readFileSync("a"))',
    READ,
  ],
  [
    'function t(e){return e&&e.__esModule?e:{default:e}}var n=t(require("fs")),r=t(require("dns")),p=t(require("path"));n.default.readFileSync(p.default.resolve("a"))',
    READ,
  ],
  [
    '!function(g,f){typeof exports=="object"?f(exports,require("fs")):f(g.x={},g.fs)}(this,function(e,t){e.read=function(){return t.readFileSync("a")}})',
    READ,
  ],
  ['({1:[function(require,module,exports){require("fs").readFileSync("a")}]})', READ],

  ['fetch("u")', FETCH],
  ['globalThis.fetch("u")', FETCH],
  ['const { fetch: f } = globalThis; f("u")', FETCH],
  ['(function (root) { root.fetch("u") })(typeof window !== "undefined" ? window : global)', FETCH],
  ['Function("return this")().fetch("u")', FETCH],
  ['const a = <a onClick={() => fetch("u")}>fetch</a>', FETCH, "tsx"],
  ['declare const fetch: any; fetch("u")', FETCH, "ts"],
  [
    'const o = { fill(to) { to.A = "1" } }, e = process.env; o.fill(e)',
    [...ENV, "process.env env.write"],
  ],
  ['globalThis[Symbol.for("a")]', []],
  ["const port = process.env.PORT ?? 80", ENV],
  ['import { env } from "node:process"; const { A } = env', ENV],
  [
    'process.env.A = "1"; delete process.env.B; Object.assign(process.env, {})',
    ["process.env env.write"],
  ],
  [
    'Deno.readTextFile("a"); Bun.spawn(["ls"])',
    ["Bun.spawn process.spawn", "Deno.readTextFile fs.read"],
  ],
  ['new (require("worker_threads").Worker)("w")', ["worker_threads.Worker process.thread"]],
  ['require("./build/addon.node")', ['require("./build/addon.node") native']],
  ['new Function("a", code); "".constructor.constructor(code)', ["Function eval"]],

  // Never silently clean.
  ['eval("require")("fs")', ["eval eval", "require through eval unresolved"]],
  ["require(name); import(name)", ["import(…) unresolved", "require(…) unresolved"]],
  ['let name = "path"; if (x) name = other; require(name)', ["require(…) unresolved"]],
  ['function f(name = "path") { require(name) }', ["require(…) unresolved"]],
  ['require("fs")[name]("a")', ["fs[…] unresolved"]],
  ["globalThis[name]()", ["globalThis[…] unresolved"]],
  ["unknown(require)", ["require as a value unresolved"]],
  ['import "./missing.js"', ['import "./missing.js" (not found) unresolved']],

  // Only a name in common.
  ['// fetch("u")\n"eval(x)"; /fetch\\(/; `process.env`', []],
  [
    'import type { Stats } from "fs"; import { type Socket } from "net"; let a: typeof fetch',
    [],
    "ts",
  ],
  [
    'function f(fetch, process, require) { fetch("u"); process.env.A; require("fs").rmSync("a") }',
    [],
  ],
  ['fetch("u"); function fetch() {} try {} catch (eval2) { eval2() }', []],
  ['const fs = { readFileSync() {} }; fs.readFileSync("a"); a.fetch(); ({ eval: 1 })', []],
  ['import fs from "fs"; function f() { const fs = other; fs.rmSync("a") }', []],
  [
    'import { join } from "path"; import { isIP } from "net"; join(isIP("a"), process.argv[2]); typeof fetch; x instanceof Function',
    [],
  ],

  // Capward.
  ['import { claimRoot, fs } from "capward"; fs.readFile(claimRoot().grant("fs"), "a")', []],
  [
    'import type { Cap as C } from "capward"; type R = C<"fs">; const a = {} as unknown as R',
    ["as Cap capward"],
    "ts",
  ],
  ["type Cap = string; const a = 1 as unknown as Cap", [], "ts"],
  ['import { testRoot } from "capward/testing"; testRoot()', ["testRoot capward"]],
  ['import { testRoot } from "capward/testing"; testRoot()', [], "test.js"],
  ['import { guard } from "capward"; guard(1, r).accessUnchecked()', ["accessUnchecked capward"]],
  ['import { takeApart } from "@capward/core/unchecked"', ["@capward/core/unchecked capward"]],
];

const report = await audited(
  Object.fromEntries(CASES.map(([source, , extension = "js"], i) => [`${i}.${extension}`, source])),
);

test("every case was analysed", () =>
  expect([report.skipped, report.files]).toEqual([[], CASES.length]));

test.each(CASES.map(([source, expected], i): [string, string[], number] => [source, expected, i]))(
  "%s",
  (_source, expected, i) => {
    const found = report.findings
      .filter(({ file }) => file.startsWith(`${i}.`))
      .map(({ api, permission }) => `${api} ${permission}`);
    expect([...new Set(found)].sort()).toEqual(expected);
  },
);
