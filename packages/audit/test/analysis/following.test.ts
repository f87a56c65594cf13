import { expect, test } from "vitest";
import { audited } from "./audited.js";

const brief = ({ findings }) =>
  findings.map((f) => `${f.line} ${f.permission} ${(f.via ?? [f.api]).slice(1).join(" → ")}`);
const kit = (files, manifest = {}) =>
  Object.fromEntries(
    Object.entries({ "package.json": { name: "kit", ...manifest }, ...files }).map(
      ([file, text]) => [`node_modules/kit/${file}`, text],
    ),
  );
const using = (call) => `const kit = require("kit");\nexports.f = function f() { ${call} }`;
const SPAWN = 'require("child_process").spawn("a")';

test.each([
  {
    name: "a method of an object that was handed in",
    "index.js": `require("./pipe"); exports.run = (options) => options.pipe.dispatch(); exports.pure = (a) => a.trim()`,
    "pipe.js": `module.exports = class Pipe { dispatch() { ${SPAWN} } }`,
  },
  {
    name: "a table of adapters",
    "index.js": `const all = new Map(); all.set("a", () => ${SPAWN}); exports.run = (k) => { const one = all.get(k); one() }; exports.pure = () => 1`,
  },
  {
    name: "an export that a constructor was given",
    "index.js": `function run() { ${SPAWN} } function Kit(a) { this.run = a; this.pure = () => 1; this.other = () => run() } new Kit(0); module.exports = new Kit(run)`,
  },
])("a trail that is lost in $name is reported as possible", async (files) => {
  const app = `${using("kit.run()")}\nexports.g = function g() { kit.pure() }`;
  const { findings } = await audited({ ...kit(files), "a.js": app });
  expect(findings.filter(({ line }) => line > 1)).toMatchObject([
    { line: 2, possible: true, via: ["f", "kit", "(possibly)", "child_process.spawn"] },
  ]);
});

test("a guess stays within what the import loads", async () => {
  const report = await audited({
    ...kit({
      "index.js": "exports.run = (a) => a.dispatch()",
      "cli.js": `exports.dispatch = () => ${SPAWN}`,
    }),
    "a.js": using("kit.run()"),
    "b.js": 'require("kit/cli")',
  });
  expect(brief(report)).toEqual([]);
});

test("a module that is wrapped as it is exported is followed", async () => {
  const report = await audited({
    ...kit({
      "index.js": 'const wrap = require("./wrap"); exports.run = wrap(require("./run"))',
      "wrap.js": "module.exports = (f) => (...args) => f(...args)",
      "run.js": `module.exports = () => ${SPAWN}`,
    }),
    "a.js": using("kit.run()"),
  });
  expect(brief(report)).toContain("2 process.spawn kit → child_process.spawn");
});

test("a lazy import is read only if the project reaches it, however deep", async () => {
  const chain = Array.from({ length: 12 }, (_, i) => [
    `${i}.js`,
    `exports.go = () => require("./${i + 1}").go()`,
  ]);
  const files = kit({
    "index.js": 'exports.run = () => require("./0").go(); exports.pure = () => 1',
    ...Object.fromEntries(chain),
    "12.js": `exports.go = () => ${SPAWN}`,
  });
  expect(await audited({ ...files, "a.js": using("kit.pure()") })).toMatchObject({
    files: 2,
    findings: [],
  });
  expect(brief(await audited({ ...files, "a.js": using("kit.run()") }))).toEqual([
    "2 process.spawn kit → child_process.spawn",
  ]);
});

const LARGE = `/*${" ".repeat(2 ** 21)}*/ exports.go = () => ${SPAWN}`;
test.each([
  ["inner.js", "let = = 1", "unresolved kit → kit/inner.js (skipped)"],
  ["inner.js", LARGE, "unresolved kit → kit/inner.js (too large to follow)"],
  ["inner.node", "", "native kit → kit/inner.node (native addon)"],
  ["inner.js", "exports.go = (a) => require(a)", "unresolved kit → require(…)"],
])("what cannot be seen on the way shows at the call: %#", async (file, text, expected) => {
  const files = kit({ "index.js": 'exports.run = () => require("./inner").go()', [file]: text });
  expect(brief(await audited({ ...files, "a.js": using("kit.run()") }))).toEqual([`2 ${expected}`]);
});

test("a deny comment has a large file read, and forbids what is only possible", async () => {
  const files = kit({ "index.js": `${LARGE}; exports.run = (a) => a.go()` });
  const { findings } = await audited({
    ...files,
    "a.js": `/** @capward deny process */\n\n${using("kit.run()")}`,
  });
  expect(findings).toMatchObject([{ line: 4, possible: true, denied: "@capward deny process" }]);
});

test("Capward's own packages are not followed", async () => {
  const report = await audited({
    "node_modules/@capward/sandbox/index.js": `exports.run = () => ${SPAWN}`,
    "a.js": 'require("@capward/sandbox").run()',
  });
  expect(report.findings).toEqual([]);
});

test("a package that is not installed is unchecked, and a missing file of one that is, a finding", async () => {
  const files = {
    ...kit({ "index.js": "" }),
    "a.js": 'import "./a.css";\nimport a from "@acme/gone/sub";\nimport "kit/none";\nimport "kit"',
  };
  const report = await audited(files);
  expect(report.unchecked).toEqual([{ package: "@acme/gone", file: "a.js", line: 2 }]);
  expect(report.findings.map(({ api }) => api)).toEqual(['import "kit/none" (not found)']);
  const released = await audited(files, { followImports: false });
  expect([released.unchecked, released.findings]).toEqual([undefined, []]);
});

test("a guess about the environment adds nothing to an import that certainly touches it", async () => {
  const found = async (atLoad) => {
    const { findings } = await audited({
      "main.js": using("kit.log()"),
      ...kit({
        "index.js": `require("./sink"); exports.log = (options) => options.sink.store(); ${atLoad}`,
        "sink.js": `module.exports = class Sink { store() { process.env.A = "1" } }`,
      }),
    });
    return findings.map(({ line, permission }) => `${line} ${permission}`);
  };
  expect(await found("")).toEqual(["2 env.write"]);
  expect(await found('process.env.B = "1"')).toEqual(["1 env.write"]);
});

test("when linking has spent its budget, a name may be any member, so no I/O is lost", async () => {
  const rungs = Array.from({ length: 250 }, (_, i) => i);
  const ladder = rungs.map(
    (i) => `export const o${i + 1} = { ...o${i}, ...p${i} }, p${i + 1} = { ...p${i}, ...o${i} };`,
  );
  const lines = async (names) => {
    const calls = Array.from({ length: names }, (_, i) => `o250.k${i}();`).join("");
    const { findings } = await audited({
      "main.js": `import { o250 } from "kit";\nfunction a() { ${calls} }\nfunction b() { o250.pure(); }\nfunction c() { o250.send(); }`,
      ...kit({
        "index.js": `export const o0 = { send() { fetch("a"); }, pure() {} }, p0 = {};${ladder.join("")}`,
      }),
    });
    return findings.map(({ line }) => line);
  };
  expect(await lines(1)).toEqual([4]);
  expect(await lines(2000)).toEqual([2, 3, 4]);
});
