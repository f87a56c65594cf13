import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { testRoot } from "@capward/core/testing";
import { afterAll, expect, test, vi } from "vitest";
import { applyGrant, dir } from "../../src/index.js";

const cwd = realpathSync(mkdtempSync(join(tmpdir(), "capward-warnings-")));
afterAll(() => rmSync(cwd, { recursive: true }));
for (const name of ["a,b", "usr/secret"]) mkdirSync(join(cwd, name), { recursive: true });

function heard(action: () => unknown): string[] {
  const spy = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  try {
    action();
    return spy.mock.calls.map(([message]) => String(message));
  } finally {
    spy.mockRestore();
  }
}
const warnings = (deny, allow: object = { "*": true }) =>
  heard(() => applyGrant(testRoot().grant("*"), { allow, deny } as never, { cwd }));

test.each([
  ["fs", ".env,k.pem", 'Did you mean ".env" and "k.pem"'],
  ["fs", "*.pem, *.key", 'Did you mean "*.pem" and "*.key"'],
  ["fs", "/.env", 'Did you mean "./.env"?'],
  ["fs", "/*.pem", 'Did you mean "./*.pem"?'],
  ["fs", "/usr/secret", 'Did you mean "./usr/secret"?'],
  ["fs", ".env ", 'Did you mean ".env"?'],
  ["fs", "'.env'", 'Did you mean ".env"?'],
  ["fs", "${PWD}/.env", "variables are not expanded"],
  ["fs", "$HOME/.ssh", "variables are not expanded"],
  ["fs", "file:///srv/.env", 'Did you mean "/srv/.env"?'],
  ["fs", "conf\\key", 'Did you mean "conf/key"?'],
  ["fs", "id_?sa", "is a wildcard only"],
  ["fs", "*.[ch]", "brackets are plain"],
  ["fs", "*.@(pem|key)", "parentheses are plain"],
  ["fs", "{~/.ssh,.env}", 'must be a path without "~"'],
  ["env", "A,B", 'Did you mean "A" and "B"'],
  ["env", "$TOKEN", "variables are not expanded"],
  ["process", "rm -rf", 'Did you mean "rm"?'],
  ["db", "users ", 'Did you mean "users"?'],
])("denying %s %j gets a warning, once", (key, entry, advice) => {
  const [first, ...rest] = warnings({ [key]: ["fine", entry] });
  expect(first).toContain(`grant.deny["${key}"][1]`);
  expect(first).toContain(advice);
  expect([...rest, ...warnings({ [key]: ["fine", entry] })]).toEqual([]);
});

test.each([
  ["db.wirte", { db: true }, 'Did you mean "db.write"?'],
  ["db.Write", { "*": true }, 'Did you mean "db.write"?'],
  ["db.exprot", { "db.export": true }, 'Did you mean "db.export"?'],
  ["db.purge", { "db.read": true }, "gives no part"],
  ["files", { "*": true }, 'Did you mean "fs"?'],
  ["FS.read", { "*": true }, 'Did you mean "fs.read"?'],
  ["netwrok", { "*": true }, 'Did you mean "net"?'],
])("denying the permission %s gets a warning", (key, allow, advice) => {
  expect(warnings({ [key]: true }, allow)).toEqual([expect.stringContaining(advice)]);
});

test("a sound deny gets none", () => {
  const fs = [".env", "**/.env", "*.{pem,key}", "*.pem ", "pages/[id]/*", "routes/$id.tsx"];
  const more = ["/etc/no-such-file", "/**/.env", "a,b", "a,b/new", "My Files", join(cwd, "new")];
  expect(warnings({ fs: [...fs, ...more], env: ["*_TOKEN"], "db.write": true })).toEqual([]);
  expect(warnings({ "db.purge": true, files: true }, { db: true, files: true })).toEqual([]);
  expect(warnings({ "db.shard1": true }, { db: true, "db.shard2": true })).toEqual([]);
  expect(warnings({ fs: ["/not-yet/key"] }, { fs: ["/not-yet"] })).toEqual([]);
});

test("except warns too", () => {
  const found = heard(() => dir(cwd, { except: [".env,k.pem", "a,b", "*.pem"] }));
  expect(found).toEqual([expect.stringContaining('Did you mean ".env" and "k.pem"')]);
});

test("warnings are few, and hold nothing that a terminal would obey", () => {
  const found = warnings({ fs: Array.from({ length: 500 }, (_, n) => `\x1b[2J\x9b\u202e${n} `) });
  expect(found).toHaveLength(11);
  expect(found.join("")).toMatch(/^[ -~]+490 more[ -~]+$/);
});

test("a hidden path gets the warnings of a denied one", () => {
  const grant = { allow: { fs: true }, hide: ["a.env", "/.env"] } as const;
  expect(heard(() => applyGrant(testRoot().grant("fs"), grant, { cwd }))).toEqual([
    expect.stringContaining('grant.hide[1]: "/.env" may hide nothing'),
  ]);
  expect(heard(() => dir(cwd, { hide: [".env,k.pem"] }))).toEqual([
    expect.stringContaining('In hide, ".env,k.pem" may leave out nothing'),
  ]);
});
