import { spawnSync } from "node:child_process";
import nodeFs from "node:fs";
import { allows } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { match, parsePattern } from "../../src/fs/paths/pattern.js";
import { dir, envVars, file, fs, hosts, programs, publicHosts } from "../../src/index.js";
import { tree } from "./tree.js";

const files = testRoot().grant("fs");
const SCOPE = expect.objectContaining({ code: "ERR_CAP_SCOPE" });
const ARGUMENT = expect.objectContaining({ code: "ERR_CAP_ARGUMENT" });

test("a pattern excepts what git ignores", (context) => {
  const names = ["a", "b", "ab", ".a"];
  const level = (parents) => parents.flatMap((parent) => names.map((name) => `${parent}/${name}`));
  const leaves = level(level(names));
  const paths = [...names, ...level(names), ...leaves];
  const T = tree(Object.fromEntries(leaves.map((leaf) => [leaf, ""])));
  const git = (args, input = "") =>
    spawnSync("git", ["-c", "core.excludesFile=", ...args], { cwd: T, input, encoding: "utf8" });
  if (git(["init", "-q"]).status !== 0) context.skip("git is not installed");
  const name = fc.constantFrom("a", "b", "*", "**", "a*", "*b", "?", "*a*", ".*", "?*b", "\\a");
  const lines = fc
    .tuple(
      fc.constantFrom("", "", "/"),
      fc.array(name, { minLength: 1, maxLength: 4 }),
      fc.constantFrom("", "", "/", " "),
    )
    .map(([start, parts, end]) => start + parts.join("/") + end)
    .filter((line) => line.includes("*"));
  fc.assert(
    fc.property(lines, (line) => {
      nodeFs.writeFileSync(`${T}/.gitignore`, `${line}\n`);
      const { stdout } = git(["check-ignore", "--stdin"], paths.join("\n"));
      const cap = files.within(dir(T, { except: [line] }));
      const refused = paths.filter((path) => !allows(cap, "fs.read", `${T}/${path}`));
      expect(refused).toEqual(stdout.split("\n").filter(Boolean));
    }),
    { seed: 1, numRuns: 120 },
  );
});

test.each<[string, string, boolean]>([
  ["pages/[id]/*", "pages/[id]/a", true],
  ["pages/[id]/*", "pages/i/a", false],
  ["*.{a,b}", "x.a", true],
  ["*.{a}", "x.a", false],
  ["#*#", "d/#x#", true],
  ["?.p*", "😀.pem", true],
  ["a\\b*", "a\\b*", true],
  ["a?", "ab", false],
  [".env", "d/.env", false],
  ["!a", "!a", true],
  ["link/*.pem", "vault/k.pem", true],
])("%s excepts %s: %s", (entry, path, expected) => {
  const T = tree({ "vault/": "", link: "-> vault" });
  expect(allows(files.within(dir(T, { except: [entry] })), "fs", `${T}/${path}`)).toBe(!expected);
});

test("matching ends on what makes a regular expression backtrack", () => {
  const matched = (line, path) => match(parsePattern(line).names, path, 0);
  expect(matched(`${"*a".repeat(20)}*b`, "a".repeat(30_000))).toBeUndefined();
  expect(matched(`${"**/a/".repeat(20)}b`, "a/".repeat(15_000) + "a")).toBeUndefined();
  expect(matched(`${"**/a/".repeat(20)}b`, "a/".repeat(15_000) + "b")).toBe("whole");
});

test("no call passes through an exception, or makes one", () => {
  const T = tree({ "d/a": "a", "keys/d": "-> ../d", via: "-> keys/d", "x/.env": "-> ../d/a" });
  const cap = files.within(dir(T, { except: ["keys", "**/.env", "tmp*/", "certs/*.pem"] }));
  for (const [name, ...args] of [
    ["readFileSync", `${T}/x/.env`],
    ["lstatSync", `${T}/via/a`],
    ["statSync", `${T}/keys/d/missing`],
    ["writeFileSync", `${T}/keys/../new`, ""],
    ["unlinkSync", `${T}/keys/d/a`],
    ["renameSync", `${T}/d/a`, `${T}/via/b`],
    ["mkdirSync", `${T}/tmp1`],
    ["mkdirSync", `${T}/e/tmp1`, { recursive: true }],
    ["symlinkSync", "d", `${T}/certs`],
  ] as any[])
    expect(() => fs[name](cap, ...args), name).toThrow(SCOPE);
  expect(allows(cap, "fs.read", `${T}/via/a`)).toBe(false);
  const listed = fs.readdirSync(cap, T, { recursive: true }).map(String);
  expect(listed.sort().join()).toBe("d,d/a,keys,via,x,x/.env");
});

test("what was meant to restrict is never ignored", () => {
  const [anyDir, anyFile, anyPublic] = [dir, file, publicHosts] as any[];
  const keys = ["exclude", "ignore", "deny", "excepts", "Except", "exept", "readOnly", "read_only"];
  for (const options of [...keys.map((key) => ({ [key]: [".env"] })), [".env"], ".env", true]) {
    expect(() => anyDir(".", options)).toThrow(ARGUMENT);
    expect(() => anyFile("a", options)).toThrow(ARGUMENT);
    expect(() => anyPublic(options)).toThrow(ARGUMENT);
    for (const maker of [hosts, envVars, programs] as any[])
      if (typeof options === "object") expect(() => maker("node", options)).toThrow(ARGUMENT);
  }
  expect(() => anyFile("a", { except: ["b"] })).toThrow(ARGUMENT);
  for (const entry of ["!*.pem", "../*", "*/../a"])
    expect(() => dir(".", { except: [entry] })).toThrow(ARGUMENT);
  expect(allows(files.within(anyDir(".", { label: "x", path: "." })), "fs", "a")).toBe(true);
  expect(["a", "b"].map(anyDir)).toHaveLength(2);
});
