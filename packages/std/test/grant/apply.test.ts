import * as nodeFs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { allows, startUse, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, logged, revocable } from "@capward/runtime";
import { afterAll, expect, test } from "vitest";
import { applyGrant, env, fs, subprocess, type Grant } from "../../src/index.js";

// The star and the question mark must not be taken for a pattern's.
const top = nodeFs.realpathSync(nodeFs.mkdtempSync(join(tmpdir(), "capward-grant-")));
const cwd = join(top, "w*rk?");
for (const name of [
  ".env",
  "a.pem",
  "src/.env",
  "src/b.pem",
  "src/c.ts",
  "keys/k",
  "../out/d.pem",
]) {
  nodeFs.mkdirSync(join(cwd, name, ".."), { recursive: true });
  nodeFs.writeFileSync(join(cwd, name), name);
}
nodeFs.symlinkSync("keys", join(cwd, "link"));
afterAll(() => nodeFs.rmSync(top, { recursive: true }));

const all = testRoot().grant("*");
const apply = (grant: Grant) => applyGrant(all, grant, { cwd });
const may = (cap: Cap, permission: string, target?: string) =>
  allows(cap, permission as "*", target);
const refusal = expect.objectContaining({ code: "ERR_CAP_SCOPE" });

test.each([
  [".env", [".env"]],
  ["**/.env", [".env", "src/.env"]],
  ["*.pem", ["a.pem", "src/b.pem", "../out/d.pem"]],
  ["./*.pem", ["a.pem"]],
  ["./**/*.pem", ["a.pem", "src/b.pem"]],
  ["../out/*.pem", ["../out/d.pem"]],
  ["s?c/*.pem", ["src/b.pem"]],
  [join(top, "out/*"), ["../out/d.pem"]],
  ["link", ["keys/k"]],
  ["link/*", ["keys/k"]],
])("denying %s", (entry, expected) => {
  const names = [".env", "a.pem", "src/.env", "src/b.pem", "keys/k", "../out/d.pem"];
  for (const allowed of [
    true as const,
    [".", "../out"],
    names,
    ["src", "keys", ".env", "a.pem", "../out"],
  ]) {
    const cap = apply({ allow: { fs: allowed }, deny: { fs: [entry] } });
    expect(names.filter((name) => !may(cap, "fs.read", join(cwd, name)))).toEqual(expected);
  }
});

test("a denied name is denied however its accents are composed", () => {
  const cap = apply({ allow: { fs: ["."] }, deny: { fs: ["e\u0301", "*.\u00fc"] } });
  const names = ["\u00e9", "e\u0301", "a.u\u0308", "e"];
  expect(names.filter((name) => may(cap, "fs.read", join(cwd, name)))).toEqual(["e"]);
});

test("a denied file cannot be read, written or brought under another name", () => {
  const cap = apply({
    allow: { fs: ["."] },
    deny: { "fs.read": [".env"], "fs.write": ["keys/k"] },
  });
  const at = (name: string) => join(cwd, name);
  expect(fs.readFileSync(cap, at("keys/k"), "utf8")).toBe("keys/k");
  expect(() => fs.readFileSync(cap, at(".env"))).toThrow(refusal);
  expect(() => fs.renameSync(cap, at(".env"), at("open"))).toThrow(refusal);
  expect(() => fs.writeFileSync(cap, at("link/k"), "")).toThrow(refusal);
  expect(() => fs.renameSync(cap, at("keys"), at("open"))).toThrow(refusal);
});

test("members are shared where scopes agree, and carry only the denies that can touch them", () => {
  const held = (grant: Grant) => String(apply(grant));
  const same = held({ allow: { "fs.read": ["src", "src/c.ts"], "fs.write": ["./src"] } });
  expect(same.match(/dir\(|file\(/g)).toEqual(["dir("]);
  const allow = { fs: ["src", "a.pem"] };
  expect(held({ allow, deny: { fs: ["keys", "./*.ts", "keys/**/x"] } })).not.toContain("deny");
  expect(held({ allow, deny: { fs: ["**/.env"] } }).match(/deny/g)).toHaveLength(1);
});

test("an empty allow gives nothing, and so does what the capability lacks", () => {
  expect(apply({ allow: {} }).permissions).toEqual([]);
  expect(apply({ allow: { fs: [], net: true }, deny: { "*": true } }).permissions).toEqual([]);
  expect(applyGrant(all.narrow("env"), { allow: { fs: true } }).permissions).toEqual([]);
  expect(() => applyGrant({} as Cap, { allow: {} })).toThrow("Expected a capability");
});

test("everything but a deny list keeps custom permissions", () => {
  const cap = apply({ allow: { "*": true }, deny: { fs: [".env"], "db.write": true } });
  expect(may(cap, "fs.read", join(cwd, ".env"))).toBe(false);
  expect([may(cap, "db.read", "t"), may(cap, "db.write", "t")]).toEqual([true, false]);
  expect(may(cap, "net.connect")).toBe(true);
});

test("a denied range judges every spelling of an address", () => {
  const cap = apply({ allow: { net: true }, deny: { net: ["127.0.0.0/8:80", "[::1]"] } });
  for (const host of [
    "127.1",
    "0x7f000001",
    "[::ffff:127.0.0.1]",
    "0.0.0.0",
    "[::]",
    "[64:ff9b::7f00:1]",
    "a b",
  ])
    expect(may(cap, "net.connect", `${host}:80`), host).toBe(false);
  const resolved = (target: string, address: string) =>
    startUse(cap).allows({ permission: "net.connect", target, facts: { address } });
  expect(resolved("a.test:80", "::ffff:127.0.0.9")).toBe(false);
  expect(resolved("a.test:81", "127.0.0.9")).toBe(true);
});

test("a listing leaves out denied variables", () => {
  Object.assign(process.env, { GRANT_A: "a", GRANT_TOKEN: "t" });
  expect({
    ...env.list(apply({ allow: { env: ["GRANT_*"] }, deny: { env: ["*_TOKEN"] } })),
  }).toEqual({ GRANT_A: "a" });
  expect({ ...env.list(apply({ allow: { env: ["GRANT_*"] }, deny: { env: ["*"] } })) }).toEqual({});
});

test("a denied program is refused under any link, and a missing allowed one is named", () => {
  nodeFs.symlinkSync(process.execPath, join(top, "alias"));
  const cap = apply({
    allow: { process: true },
    deny: { "process.spawn": [process.execPath, "absent"] },
  });
  expect(subprocess.execFileSync(cap, "echo", ["x"]).toString()).toBe("x\n");
  expect(() => subprocess.execFileSync(cap, join(top, "alias"), ["-v"])).toThrow(refusal);
  expect(may(apply({ allow: { process: ["echo"] } }), "process.spawn", "sh")).toBe(false);
  expect(() => apply({ allow: { process: ["sh", "absent"] } })).toThrow(
    'grant.allow["process"][1]',
  );
});

test("budgets, logs and revocation stay in force", () => {
  const log = logged(limited(all, { uses: 1 }).cap);
  const { cap: base, revoke } = revocable(log.cap);
  const cap = applyGrant(base, { allow: { env: ["A"], fs: ["src"] } }, { cwd });
  expect(() => env.get(applyGrant(base, { allow: {} }), "A")).toThrow("refused");
  env.get(cap, "A");
  expect(may(cap, "fs.read", join(cwd, "src"))).toBe(false);
  expect(log.entries()).toHaveLength(2);
  revoke();
  expect(() => env.get(cap, "A")).toThrow(expect.objectContaining({ code: "ERR_CAP_REVOKED" }));
});

test("a long chain of grants does not multiply members", () => {
  const grant = { allow: { fs: ["."], net: ["a.test"], env: ["A"], db: ["t"] } };
  let cap = all;
  for (let i = 0; i < 50; i++) cap = applyGrant(cap, grant, { cwd });
  expect([may(cap, "db.read", "t"), may(cap, "db.read", "u")]).toEqual([true, false]);
});
