// These count work and objects. They time nothing.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { allows, authorize } from "@capward/core";
import { scopesOf } from "@capward/core/internal";
import { testRoot } from "@capward/core/testing";
import { afterAll, expect, test, vi } from "vitest";
import { leadsTo } from "../../src/fs/resolve/lead.js";
import { applyGrant, type Grant } from "../../src/index.js";

vi.mock("../../src/fs/resolve/lead.js", { spy: true });

const cwd = realpathSync(mkdtempSync(join(tmpdir(), "capward-size-")));
afterAll(() => rmSync(cwd, { recursive: true }));
const apply = (grant: Grant) => applyGrant(testRoot().grant("*"), grant, { cwd });
const many = (length: number, name: (n: number) => string) =>
  Array.from({ length }, (_, n) => name(n));

test("all the allowed paths share one deny list", () => {
  const cap = apply({
    allow: { fs: many(1000, (n) => `d${n}`) },
    deny: { fs: many(10_000, (n) => `*.x${n}`) },
  });
  const members = scopesOf(cap, "fs.read");
  expect(members).toHaveLength(1000);
  expect(new Set(members.flat()).size).toBe(1001);
  const answers = ["d999/a.x9999", "d999/a.x"].map((one) => allows(cap, "fs.read", join(cwd, one)));
  expect(answers).toEqual([false, true]);
});

test("a decision resolves its path once, and the next one does so again", () => {
  const cap = apply({ allow: { "fs.read": many(4000, (n) => `d${n}`) } });
  const target = join(cwd, "link/a");
  vi.mocked(leadsTo).mockClear();
  expect(allows(cap, "fs.read", target)).toBe(false);
  expect(leadsTo).toHaveBeenCalledTimes(1);
  mkdirSync(join(cwd, "d3999"));
  symlinkSync("d3999", join(cwd, "link"));
  expect(allows(cap, "fs.read", target)).toBe(true);
});

test("the number of permissions has a limit", () => {
  const keys = (length) =>
    Object.fromEntries(many(length, (n) => `db.k${n}`).map((k) => [k, true]));
  const cap = apply({ allow: keys(2000) as never });
  expect(allows(cap, "db.k1999" as "*")).toBe(true);
  expect(() => authorize(cap, "db.other" as "*")).toThrow(/^.{1,600}$/);
  expect(() => apply({ allow: keys(2001) as never })).toThrow("at most 2000 permissions");
});

test.each([
  ["net.connect", (n) => `h${n}.test`],
  ["env.read", (n) => `V${n}`],
  ["db.read", (n) => `t${n}`],
])("a refusal under 10,000 targets of %s is a few lines", (permission, name) => {
  const cap = apply({ allow: { [permission]: many(10_000, name) } });
  expect(() => authorize(cap, permission as "*", "other")).toThrow(/^.{300,600}$/);
});
