import { expect, test } from "vitest";
import { audited } from "./audited.js";

/** What the project is charged with for calling `warn`, which lends itself to `log`. */
async function reached(log) {
  const { findings } = await audited({
    "main.js": `require("kit")();`,
    "node_modules/kit/index.js": `function warn() { log.call(warn); }
      warn.label = String(warn.length);
      warn.hook = globalThis.hook;
      warn.wipe = function () { require("fs").rmSync("a"); };
      module.exports = warn;
      ${log}`,
  });
  return findings.filter(({ possible }) => !possible).map(({ api }) => api);
}

test.each([
  "function log() { return this.label; }",
  "function log() { const show = Math.random() ? a : b; show.call(this); } function a() { return this.label; } function b() {}",
])("an object that is only looked at runs none of its methods: %s", async (log) => {
  expect(await reached(log)).toEqual([]);
});

test.each([
  "function log() { this.wipe(); }",
  "function log() { const { wipe } = this; wipe(); }",
  "function log() { const wipe = this.wipe; wipe(); }",
  "function log() { this.hook(); }",
  "function log(key) { this[key](); }",
  "function log() { other(this); }",
  "function log() { return () => this; }",
  "function log(f) { f.call(this); }",
  "function log() { a.call(this); } function a() { this.wipe(); }",
  "function log() {} log = other;",
  "function log() { return <this.wipe />; }",
])("any other use of it may run them: %s", async (log) => {
  expect(await reached(log)).toEqual(["fs.rmSync"]);
});

test("a polyfill of bind is not reached, and only inert bindings go unreported", async () => {
  const { findings } = await audited({
    "main.js": `require("bind").call(f); require("or").call(f);
      process.binding("buffer"); process.binding("fs"); process.binding(name);`,
    "node_modules/bind/index.js": `module.exports = Function.prototype.bind || ((a) => Function(a));`,
    "node_modules/or/index.js": `module.exports = globalThis.bind || ((a) => Function(a));`,
  });
  expect(findings.map(({ through, api }) => through ?? api)).toEqual([
    "or",
    "process.binding",
    "process.binding",
  ]);
});
