// What Capward cannot stop. Each test is a row of "Remaining powers" in docs/about/security.md.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import nodeFs from "node:fs";
import { createServer } from "node:net";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import {
  allows,
  authorize,
  envVars,
  expiring,
  fs,
  hosts,
  limited,
  logged,
  net,
  restrict,
  revocable,
  startUse,
} from "capward";
import { testRoot } from "capward/testing";
import { expect, onTestFinished, test } from "vitest";
import { outcome } from "./outcome.js";
import { redefining, replacing } from "./patch.js";
import { workspace } from "./workspace.js";

const database = () => testRoot().grant("db");

function printed(program) {
  const cwd = fileURLToPath(new URL(".", import.meta.url));
  return execFileSync(process.execPath, ["--input-type=module", "-e", program], {
    cwd,
    encoding: "utf8",
  }).trim();
}

async function loopbackServer() {
  const server = createServer((socket) => socket.end("hello")).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return server.address().port;
}

test("Node's own modules need no capability", () => {
  const { cap, outside } = workspace();
  expect(allows(cap, "fs.read", outside)).toBe(false);
  expect(nodeFs.readFileSync(outside, "utf8")).toBe("closed");
});

test("a stream leads to Node's class, which opens any file", async () => {
  const { cap, inside, outside } = workspace();
  const stream = fs.createReadStream(cap, inside);
  expect(await text(stream)).toBe("open");
  expect(await text(new stream.constructor(outside))).toBe("closed");
});

test("a socket leads to Node's class, which connects anywhere", async () => {
  const [granted, other] = [await loopbackServer(), await loopbackServer()];
  const cap = testRoot()
    .grant("net.connect")
    .within(hosts(`127.0.0.1:${granted}`));
  const socket = net.connect(cap, granted, "127.0.0.1");
  expect(await text(socket)).toBe("hello");
  expect(outcome(() => socket.connect(other, "127.0.0.1"))).toBe("ERR_CAP_SCOPE");
  expect(await text(new socket.constructor().connect(other, "127.0.0.1"))).toBe("hello");
});

test("a patched Node module redirects an allowed call", () => {
  const { cap, inside, outside } = workspace();
  const { readFileSync } = nodeFs;
  const redirected = () => readFileSync(outside, "utf8");
  expect(replacing(nodeFs, "readFileSync", redirected, () => fs.readFileSync(cap, inside))).toBe(
    "closed",
  );
});

test("a patched built-in misleads a scope that calls it", () => {
  const cap = testRoot().grant("env.read").within(envVars("APP_*"));
  const ask = () => allows(cap, "env.read", "OTHER");
  expect([ask(), replacing(String.prototype, "startsWith", () => true, ask)]).toEqual([
    false,
    true,
  ]);
});

test("a patched signal hides an abort", () => {
  const { cap } = revocable(database(), { signal: AbortSignal.abort() });
  const ask = () => allows(cap, "db");
  expect([redefining(AbortSignal.prototype, "aborted", { get: () => false }, ask), ask()]).toEqual([
    true,
    false,
  ]);
});

test("a patched timer leaves a resource open past its expiry", () => {
  let time = 0;
  let closed = false;
  const { cap } = expiring(database(), { ms: 1, clock: () => time });
  const use = startUse(cap);
  use.authorize({ permission: "db" });
  const timers = [];
  replacing(
    globalThis,
    "setTimeout",
    (wake) => timers.push(wake),
    () => use.onEnd(() => (closed = true)),
  );
  time = 2;
  expect([timers.length, closed]).toEqual([1, false]);
  timers[0]();
  expect(closed).toBe(true);
});

test("code that runs before Capward loads can change its decisions", () => {
  const program = `
    const { startsWith } = String.prototype;
    String.prototype.startsWith = function (...args) {
      return this === "ci.read" || startsWith.apply(this, args);
    };
    const { allows, claimRoot } = await import("capward");
    console.log(String(allows(claimRoot().grant("db"), "ci.read")));`;
  expect(printed(program)).toBe("true");
});

test("whoever claims first has the root, and the entry point then fails", () => {
  const program = `
    import { claimRoot, tryClaimRoot } from "capward";
    const early = tryClaimRoot().grant("*");
    try { claimRoot(); } catch (error) { console.log(String(early), error.code); }`;
  expect(printed(program)).toBe("Cap<*> ERR_CAP_ROOT_CLAIMED");
});

test("a holder's hook can delay a use that was judged in time", () => {
  const { cap: files, inside } = workspace();
  let time = 0;
  const timed = expiring(files, { ms: 1, clock: () => time });
  const { cap } = restrict(timed.cap, { name: "slow", record: () => void (time = 2) });
  expect(fs.readFileSync(cap, inside, "utf8")).toBe("open");
  expect(timed.remaining()).toBe(0);
});

test("a holder can waste a shared budget, and push entries out of a log", () => {
  const log = logged(database(), { capacity: 2 });
  const { cap, remaining } = limited(log.cap, { uses: 3 });
  for (const table of ["users", "filler", "filler"]) authorize(cap, "db", table);
  expect(log.entries().map(({ target }) => target)).toEqual(["filler", "filler"]);
  expect([log.dropped(), remaining()]).toEqual([1, 0]);
});

test("a holder can probe a scope unlogged, and read its name", () => {
  const { cap: files, area, inside, outside } = workspace();
  const { cap, entries } = logged(files);
  expect([inside, outside].map((path) => allows(cap, "fs.read", path))).toEqual([true, false]);
  expect(String(cap)).toContain(area);
  expect(entries()).toEqual([]);
});
