// A worker loads the built package, so this test does too.
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { testRoot } from "@capward/core/testing";
import { applyGrant } from "@capward/std";
import { startWorker } from "@capward/threads";
import { expect, onTestFinished, test } from "vitest";

const THREADS = pathToFileURL(join(import.meta.dirname, "../dist/index.js"));
const STARTS_ANOTHER = `
  import { parentPort } from "node:worker_threads";
  import { startWorker, takeCaps } from "${THREADS.href}";
  const { cap } = await takeCaps({ cap: "process.thread" });
  try {
    startWorker(cap, new URL("./bad.mjs", import.meta.url));
    parentPort.postMessage("started");
  } catch (error) {
    parentPort.postMessage(error.code);
  }`;

test("a file that is denied under process starts no worker, here or in a worker", async () => {
  const cwd = mkdtempSync(join(tmpdir(), "capward-denied-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, "good.mjs"), STARTS_ANOTHER);
  writeFileSync(join(cwd, "bad.mjs"), "");
  const grant = { allow: { "process.thread": ["."] }, deny: { process: ["./bad.mjs"] } };
  const cap = applyGrant(testRoot().grant("process.thread"), grant, { cwd });
  expect(() => startWorker(cap, join(cwd, "bad.mjs"))).toThrow(
    expect.objectContaining({ code: "ERR_CAP_SCOPE" }),
  );
  const worker = startWorker(cap, join(cwd, "good.mjs"), { caps: { cap } });
  onTestFinished(() => worker.terminate().then(() => {}));
  expect(await once(worker, "message")).toEqual(["ERR_CAP_SCOPE"]);
}, 30_000);
