// A worker loads the built package, so these tests do too.
import { on, once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { combine, defineScope, isCap, restrict } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, limited, logged, requireApproval, revocable } from "@capward/runtime";
import {
  applyGrant,
  dir,
  envVars,
  hosts,
  programs,
  publicHosts,
  subdir,
  workerFiles,
} from "@capward/std";
import { startWorker, takeCaps } from "@capward/threads";
import { expect, onTestFinished, test, vi } from "vitest";

vi.setConfig({ testTimeout: 30_000 });
const root = testRoot();
const threads = root.grant("process.thread");
const reader = root.grant("fs.read");
const FILE = new URL("./workers/run.mjs", import.meta.url);
const refused = (code) => expect.objectContaining({ code });
const newCells = () => new Int32Array(new SharedArrayBuffer(8));

function start(cap, workerData, by = threads) {
  const worker = startWorker(by, FILE, { caps: { cap, threads }, workerData });
  onTestFinished(() => worker.terminate().then(() => {}));
  const messages = on(worker, "message");
  return { worker, next: async () => (await messages.next()).value[0] };
}

test("a capability does not survive cloning", () => {
  expect(isCap(structuredClone(reader))).toBe(false);
});

test("a worker cannot claim a root, and sees only its own workerData", async () => {
  expect(await start(reader, { job: "roots" }).next()).toEqual([
    "ERR_CAP_ROOT_CLAIMED",
    "ERR_CAP_ROOT_CLAIMED",
    ["job"],
  ]);
});

test("capabilities are taken once, by name, and never for more than they hold", async () => {
  expect(await start(reader, { job: "takes" }).next()).toEqual([
    "ERR_CAP_ARGUMENT",
    "ERR_CAP_PERMISSION",
    true,
    "ERR_CAP_CONSUMED",
  ]);
  expect(() => takeCaps({})).toThrow(/only in a worker/);
});

test("every one of std's scopes can be remade", async () => {
  const scopes: any[] = [
    hosts("app.test"),
    publicHosts(),
    envVars("A"),
    programs(process.execPath),
  ];
  const cap = combine(reader, ...scopes.map((scope) => root.grant("*").within(scope)));
  expect(await start(cap, { job: "uses", paths: ["a"] }).next()).toEqual(["allowed"]);
});

test("scopes travel", async () => {
  const T = mkdtempSync(`${tmpdir()}/capward-`);
  onTestFinished(() => rmSync(T, { recursive: true }));
  for (const name of ["a", ".env", "k.pem"]) writeFileSync(`${T}/${name}`, name);
  const cap = reader.within(dir(T, { except: [".env", "*.pem"] }));
  expect(
    await start(cap, {
      job: "read",
      paths: [`${T}/a`, `${T}/.env`, `${T}/k.pem`, `${T}/../x`],
    }).next(),
  ).toEqual(["a", "ERR_CAP_SCOPE", "ERR_CAP_SCOPE", "ERR_CAP_SCOPE"]);
});

test("a hidden path is hidden in a worker too", async () => {
  const T = mkdtempSync(`${tmpdir()}/capward-`);
  onTestFinished(() => rmSync(T, { recursive: true }));
  for (const name of ["a", ".env"]) writeFileSync(`${T}/${name}`, name);
  const cap = reader.within(dir(T, { hide: [".env"] }));
  const paths = [`${T}/a`, `${T}/.env`];
  expect(await start(cap, { job: "read", paths }).next()).toEqual(["a", "ENOENT"]);
});

test("a grant travels, with its deny lists", async () => {
  const cwd = mkdtempSync(`${tmpdir()}/capward-`);
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const name of ["a", "k.pem"]) writeFileSync(`${cwd}/${name}`, name);
  const allow = { fs: ["."], net: ["*.test"], env: ["A*"], process: ["sh"], db: ["t*"] };
  const deny = { fs: ["*.pem"], net: ["b.test"], env: ["*B"], process: ["rm"], db: ["tb"] };
  const cap = applyGrant(root.grant("*"), { allow, deny }, { cwd });
  const paths = [`${cwd}/a`, `${cwd}/k.pem`];
  expect(await start(cap, { job: "read", paths }).next()).toEqual(["a", "ERR_CAP_SCOPE"]);
});

test.each([
  ["report tables", reader.within(defineScope("fs", () => true, { name: "report tables" }))],
  ["office hours", restrict(reader, { name: "office hours" }).cap],
  ["custom clock", expiring(reader, { ms: 1, clock: () => 0 }).cap],
])("what cannot travel is named, and costs nothing: %s", (name, cap) => {
  const budget = limited(threads, { uses: 1 });
  expect(() => start(cap, {}, budget.cap)).toThrow(
    expect.objectContaining({
      code: "ERR_CAP_NOT_SENDABLE",
      message: expect.stringContaining(name),
    }),
  );
  expect(budget.remaining()).toBe(1);
});

test("starting needs process.thread, and a genuine capability to hand over", () => {
  expect(() => start(reader, {}, reader as any)).toThrow(refused("ERR_CAP_PERMISSION"));
  expect(() => start({}, {})).toThrow(refused("ERR_CAP_FORGED"));
  const scoped = threads.within(defineScope("process", (file) => file.endsWith("run.mjs")));
  expect(() => startWorker(scoped, "./other.mjs")).toThrow(refused("ERR_CAP_SCOPE"));
  expect(() => startWorker(scoped, FILE, { execArgv: [] })).toThrow(
    /^process.thread on .* is refused/,
  );
});

test("four workers racing for 10,000 uses get exactly 10,000", async () => {
  const outer = limited(reader, { uses: 10_000 });
  // The first worker's own budget runs out early; its refusals must cost the others nothing.
  const caps = [limited(outer.cap, { uses: 100 }).cap, outer.cap, outer.cap, outer.cap];
  const log = logged(combine(...caps), { capacity: 0 });
  const cells = newCells();
  const counts = await Promise.all(
    [...caps.slice(0, 3), log.cap].map((cap) =>
      start(cap, { job: "race", cells, count: 4 }).next(),
    ),
  );
  expect(counts.reduce((a, b) => a + b)).toBe(10_000);
  expect(outer.remaining()).toBe(0);
  expect(log.dropped()).toBe(counts[3] + 1);
});

test.each(["revoke", "signal"])("after %s, a busy loop starts no further use", async (way) => {
  const controller = new AbortController();
  const { cap, revoke } = revocable(reader, { signal: controller.signal });
  const cells = newCells();
  const { next } = start(cap, { job: "busy", cells });
  await next();
  if (way === "revoke") revoke("enough");
  else controller.abort(new Error("enough"));
  Atomics.store(cells, 1, 1);
  expect(await next()).toContain("it was revoked (enough)");
});

test("a deadline travels", async () => {
  const { next } = start(expiring(reader, { ms: 300 }).cap, { job: "busy", cells: newCells() });
  await next();
  expect(await next()).toContain("it expired");
});

test("an approval given later reaches the worker", async () => {
  const { cap, approvers } = requireApproval(reader, { of: 1, need: 1 });
  const { worker, next } = start(cap, { job: "twice" });
  expect(await next()).toBe("ERR_CAP_UNAPPROVED");
  approvers[0].approve();
  worker.postMessage("go");
  expect(await next()).toBe("allowed");
});

test("revoking closes what the worker has open", async () => {
  const { cap, revoke } = revocable(reader);
  const { next } = start(cap, { job: "open" });
  await next();
  revoke();
  expect(await next()).toBe("ERR_CAP_REVOKED");
});

test.each(["uses", "nested"])(
  "uses reach the log in order, and its sink can refuse them: %s",
  async (job) => {
    const budget = limited(reader, { uses: 2 });
    const sink = ({ target }) => {
      if (target === "bad") throw new Error("no");
    };
    const log = logged(combine(budget.cap, budget.cap.narrow("fs.read")), { sink });
    const outcomes = ["allowed", "ERR_CAP_UNAPPROVED", "allowed", "ERR_CAP_EXHAUSTED"];
    const paths = ["a", "bad", "b", "c"];
    expect(await start(log.cap, { job, paths }).next()).toEqual(outcomes);
    expect(log.entries().map((e) => [e.target, e.code ?? "allowed"])).toEqual(
      paths.map((path, i) => [path, outcomes[i]]),
    );
  },
);

test("ending the capability that started a worker stops it", async () => {
  const { cap, revoke } = revocable(threads);
  const { worker, next } = start(reader, { job: "busy", cells: newCells() }, cap);
  await next();
  revoke();
  expect(await once(worker, "exit")).toEqual([1]);
});

test("in a worker too, a link does not move a subdir", async () => {
  const T = mkdtempSync(`${tmpdir()}/capward-`);
  onTestFinished(() => rmSync(T, { recursive: true }));
  for (const name of ["a", "b"]) {
    mkdirSync(`${T}/${name}`);
    writeFileSync(`${T}/${name}/note`, name);
  }
  symlinkSync("b", `${T}/link`);
  const cap = combine(reader.within(subdir(T, "a")), reader.within(subdir(T, "link")));
  const paths = ["a", "link", "b"].map((name) => `${T}/${name}/note`);
  expect(await start(cap, { job: "read", paths }).next()).toEqual([
    "a",
    "ERR_CAP_SCOPE",
    "ERR_CAP_SCOPE",
  ]);
});

test("under workerFiles, no worker starts for a file that is missing", () => {
  const cap = threads.within(workerFiles(dir(new URL(".", FILE))));
  expect(() => startWorker(cap, new URL("missing.mjs", FILE))).toThrow(refused("ENOENT"));
});
