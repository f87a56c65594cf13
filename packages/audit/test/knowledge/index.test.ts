import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { ALIASES, ENTRIES } from "../../src/knowledge/entries.js";
import {
  builtinName,
  describeApi,
  INTERESTING_GLOBALS,
  lookup,
} from "../../src/knowledge/index.js";

// In a fresh process, since the test runner adds members to `process`.
const LIST = `
  const { builtinModules, isBuiltin } = require("node:module");
  const names = [...builtinModules, "node:test", "node:test/reporters", "node:sea", "node:sqlite"];
  console.log(JSON.stringify(names.filter(isBuiltin).map((name) => [name, Object.keys(require(name))])));`;

function unclassed(specifier, members) {
  const name = builtinName(specifier);
  const path = ALIASES.get(name) ?? name;
  if (ENTRIES.get(path)?.kind === "harmless") return [];
  return members
    .map((member) => `${path}.${member}`)
    .filter((key) => !ENTRIES.has(key) && !ALIASES.has(key));
}

test("every export of every built-in module is classed or marked harmless", () => {
  const modules = JSON.parse(
    execFileSync(process.execPath, ["--no-warnings"], { input: LIST, encoding: "utf8" }),
  );
  expect(modules.length).toBeGreaterThan(60);
  expect(modules.flatMap(([name, members]) => unclassed(name, members))).toEqual([]);
  expect(unclassed("os", ["arch", "novel"])).toEqual(["os.novel"]);
});

test("every alias leads to an entry", () => {
  expect([...ALIASES.values()].filter((path) => !ENTRIES.has(path))).toEqual([]);
});

test.each([
  ["fs", "realpath.native", "function", "fs.realpath", "fs.read"],
  ["fs", "promises.readFile", "function", "fs.promises.readFile", "fs.read"],
  ["fs/promises", "readFile", "function", "fs.promises.readFile", "fs.read"],
  ["fs", "promises", "namespace", "fs.promises", "fs"],
  ["fs", "novel", "function", "fs.novel", "fs"],
  ["node:novel", "run", "function", "node:novel.run", "unresolved"],
  ["globalThis", "window.self.fetch", "function", "fetch", "net.connect"],
  ["globalThis", "process.env.HOME", "data", "process.env", "env.read"],
  ["globalThis", "Deno.env.set", "function", "Deno.env.set", "env.write"],
  ["bun", "$", "function", "Bun.$", "process.spawn"],
  ["module", "Module.prototype._compile", "function", "module.prototype._compile", "eval"],
])("%s %s", (root, path, kind, name, permission) => {
  expect(lookup(root, path.split("."))).toMatchObject({ kind, api: { name, permission } });
});

test.each([
  "net isIP",
  "fs constants O_RDONLY",
  "fs then",
  "fs __proto__",
  "fs toString",
  "path join",
  "globalThis fs",
  "globalThis constructor",
  "process stdout write",
])("%s is harmless", (route) => {
  const [root, ...path] = route.split(" ");
  expect(lookup(root, path)).toEqual({ kind: "harmless" });
});

test("a flag can make opening a write", () => {
  expect(lookup("fs", ["openSync"])).toMatchObject({
    flag: { argument: 1, writing: { permission: "fs.write" } },
  });
});

test("only built-in modules have a built-in name", () => {
  expect(["node:fs", "node:test", "bun", "bun:x", "node:x"].map(builtinName)).toEqual([
    "fs",
    "node:test",
    "bun",
    "bun:x",
    "node:x",
  ]);
  expect(
    ["test", "sqlite", "constructor", "Deno", "fs.promises", "punycode/"].filter(builtinName),
  ).toEqual([]);
});

test("each interesting global is described", () => {
  expect(INTERESTING_GLOBALS).toContain("fetch");
  for (const name of INTERESTING_GLOBALS) {
    const match = lookup("globalThis", [name]);
    expect(match.kind !== "harmless" && describeApi(match.api.name)).toBeTypeOf("string");
  }
});
