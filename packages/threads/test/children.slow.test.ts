import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { testRoot } from "@capward/core/testing";
import { expiring, revocable } from "@capward/runtime";
import { startWorker } from "@capward/threads";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";

vi.setConfig({ testTimeout: 60_000 });
const granted = testRoot().grant("process");
const FILE = new URL("./workers/run.mjs", import.meta.url);

function read(path) {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** This process's children that still run. Only these tests' workers start any. */
const living = () =>
  readdirSync("/proc")
    .filter((pid) => new RegExp(`\\) [^Z] ${process.pid} `).test(read(`/proc/${pid}/stat`)))
    .map(Number);
const allGone = () => vi.waitFor(() => expect(living()).toEqual([]), { timeout: 20_000 });

function start(cap, by, data = {}) {
  const workerData = { job: "children", count: 1, ...data };
  const worker = startWorker(by, FILE, { caps: { cap, threads: granted }, workerData });
  onTestFinished(async () => {
    await worker.terminate();
    for (const pid of living()) process.kill(pid, "SIGKILL");
  });
  return worker;
}

describe.skipIf(process.platform !== "linux")("a worker's child", () => {
  test.each([0, 1])("is killed and collected with a worker %i below", async (depth) => {
    const { cap, revoke } = revocable(granted);
    const worker = start(cap, cap, { depth });
    const [pid] = await once(worker, "message");
    expect(living()).toEqual([pid]);
    revoke();
    await once(worker, "exit");
    await allGone();
  });

  test("leaves no entry in the process table", async () => {
    // Collecting has a time limit, which a stalled machine may pass once.
    const leftOver = async () => {
      const { cap, revoke } = revocable(granted);
      const worker = start(cap, cap);
      const [pid] = await once(worker, "message");
      revoke();
      await once(worker, "exit");
      return existsSync(`/proc/${pid}`);
    };
    expect((await leftOver()) && (await leftOver())).toBe(false);
  });

  test.each(["spins", "exits"])("is killed at revocation, though the worker %s", async (next) => {
    const { cap, revoke } = revocable(granted);
    const worker = start(cap, granted, { next });
    const exited = next === "exits" && once(worker, "exit");
    const [[pid]] = await Promise.all([once(worker, "message"), exited]);
    expect(living()).toEqual([pid]);
    revoke();
    await allGone();
  });

  test("is killed at expiry, though the worker has gone", async () => {
    const { cap } = expiring(granted, { ms: 4000 });
    await once(start(cap, granted, { next: "exits" }), "message");
    await allGone();
  });

  test("outlives the worker while its own capability lasts", async () => {
    const starter = revocable(granted);
    const worker = start(revocable(granted).cap, starter.cap);
    const [pid] = await once(worker, "message");
    starter.revoke();
    await once(worker, "exit");
    expect(living()).toEqual([pid]);
  });

  test("is not lost, wherever in starting it the worker is stopped", () =>
    fc.assert(
      fc.asyncProperty(fc.nat(15), fc.nat(1), fc.boolean(), async (delay, depth, terminates) => {
        const { cap, revoke } = revocable(granted);
        const worker = start(cap, cap, { count: 20, depth });
        const exited = new Promise((resolve) => worker.once("exit", resolve));
        await once(worker, "message");
        await pause(delay);
        if (terminates) await worker.terminate();
        revoke();
        await exited;
        await allGone();
      }),
      { seed: 1, numRuns: 12, endOnFailure: true },
    ));
});

test("a CommonJS worker is the main module, and only the file that was judged is run", async () => {
  const run = (name) => once(startWorker(granted, new URL(name, FILE)), "message");
  expect(await run("./main.cjs")).toEqual([true]);
  await expect(run("./main")).rejects.toMatchObject({ code: "ERR_MODULE_NOT_FOUND" });
});
