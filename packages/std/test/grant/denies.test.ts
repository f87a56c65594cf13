// Addresses other than this machine's are only asked about. No socket is made for them.
import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { allows, startUse, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { afterAll, expect, test } from "vitest";
import { applyGrant, dir, net, type Grant } from "../../src/index.js";

const cwd = realpathSync(mkdtempSync(join(tmpdir(), "capward-denies-")));
afterAll(() => rmSync(cwd, { recursive: true }));
mkdirSync(join(cwd, "jobs"));
for (const name of ["good.js", "bad.js"]) writeFileSync(join(cwd, "jobs", name), "");
symlinkSync("bad.js", join(cwd, "jobs/link.js"));

const all = testRoot().grant("*");
const apply = (allow: Grant["allow"], deny: Grant["allow"]) =>
  applyGrant(all, { allow, deny }, { cwd });
const may = (cap: Cap, permission: string, target?: string) =>
  allows(cap, permission as "*", target);

test("to ask for a permission is to ask for each one below it", () => {
  const cap = apply({ db: true }, { "db.write": ["users"], "db.admin.drop": ["logs"] });
  expect([may(cap, "db", "users"), may(cap, "db.admin", "logs")]).toEqual([false, false]);
  expect([may(cap, "db", "posts"), may(cap, "db.read", "users")]).toEqual([true, true]);
  const wide = apply({ "*": true }, { fs: [".env"] });
  expect([may(wide, "*", "t"), may(wide, "db", "t")]).toEqual([false, true]);
  const programs = apply({ process: true }, { "process.spawn.confined": ["sh"] });
  expect(["sh", "echo"].map((one) => may(programs, "process.spawn", one))).toEqual([false, true]);
});

test("with 0.0.0.0 denied, a server with no host does not listen", async () => {
  const server = net.createServer(apply({ net: true }, { "net.listen": ["0.0.0.0"] }) as never);
  const [error] = await once(server.listen(0), "error");
  expect([error.code, server.listening]).toEqual(["ERR_CAP_SCOPE", false]);
  await once(server.listen(0, "127.0.0.1"), "listening");
  server.close();
});

test.each([
  ["net.listen", "0.0.0.0:80", [false, false, true]],
  ["net.listen", "192.0.2.1:80", [false, false, true]],
  ["net.listen", "[2001:db8::/32]", [true, false, false]],
  ["net", "127.0.0.0/8:80", [false, false, true]],
  ["net", "192.0.2.0/24", [true, true, true]],
])("listening on every address, when %s denies %s", (key, entry, expected) => {
  const cap = apply({ net: true }, { [key]: [entry] });
  const targets = ["0.0.0.0:80", "[::]:80", "[::]:81"];
  expect(targets.map((target) => may(cap, "net.listen", target))).toEqual(expected);
});

test.each([
  "2002:a00:1::1",
  "::10.0.0.1",
  "::ffff:0:10.0.0.1",
  "64:ff9b::10.0.0.1",
  "64:ff9b:1::10.0.0.1",
  "2001:0:a00:1::",
  "2001:0:c000:201::f5ff:fffe",
  "fe80::5efe:10.0.0.1",
])("%s is judged as the IPv4 address in it", (address) => {
  const answers = (range: string) => {
    const cap = apply({ net: true }, { net: [range] });
    const access = { permission: "net.connect", target: "a.test:80", facts: { address } } as const;
    return [may(cap, "net.connect", `[${address}]:80`), startUse(cap).allows(access)];
  };
  expect(answers("10.0.0.0/8")).toEqual([false, false]);
  expect(answers("11.0.0.0/8")).toEqual([true, true]);
});

test.each(["jobs/bad.js", "bad.js", "jobs/link.js", "jobs/{bad,worse}.js"])(
  "denying %s under process stops that worker, by any name",
  (entry) => {
    for (const allow of [{ "process.thread": ["jobs"] }, { process: true }, { "*": true }]) {
      const cap = apply(allow as never, { process: [entry] });
      const names = ["good.js", "bad.js", "link.js"];
      const started = names.filter((name) => may(cap, "process.thread", join(cwd, "jobs", name)));
      expect(started).toEqual(["good.js"]);
    }
  },
);

test("denying a command leaves workers unscoped", () => {
  const cap = apply({ process: true }, { process: ["curl", "/bin/sh"] });
  expect(may(cap, "process.thread")).toBe(true);
});

test.each([
  ["*.{pem,key}", ["a.pem", "d/b.key", "a.{pem,key}"]],
  [".env{,.local}", [".env", ".env.local"]],
  ["{a.pem,{d,e}/b.key}", ["a.pem", "d/b.key"]],
  ["{,a.pem}", ["a.pem"]],
  ["{a.pem}", []],
  ["*.\\{pem,key}", ["a.{pem,key}"]],
])("the braces in %s match as alternatives, and as themselves", (entry, expected) => {
  const names = ["a.pem", "d/b.key", "a.{pem,key}", ".env", ".env.local", "a.txt"];
  for (const cap of [
    apply({ fs: ["."] }, { fs: [entry] }),
    all.within(dir(cwd, { except: [entry] })),
  ])
    expect(names.filter((name) => !may(cap, "fs.read", join(cwd, name)))).toEqual(expected);
});

test("braces work in other lists, and have a limit", () => {
  const cap = apply({ env: true }, { env: ["{AWS,GH}_*"] });
  expect(["GH_KEY", "CI"].map((name) => may(cap, "env.read", name))).toEqual([false, true]);
  expect(may(apply({ env: true }, { env: ["{a,b}".repeat(6)] }), "env.read", "ababab")).toBe(false);
  for (const entry of ["{a,b}".repeat(7), "{a,a}".repeat(800)]) {
    expect(() => apply({}, { fs: [entry] })).toThrow("at most 64 alternatives");
    expect(() => dir(cwd, { except: [entry] })).toThrow("at most 64 alternatives");
  }
});
