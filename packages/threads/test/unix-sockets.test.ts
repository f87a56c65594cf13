import { once } from "node:events";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { testRoot } from "@capward/core/testing";
import { unixSockets } from "@capward/std";
import { startWorker } from "@capward/threads";
import { expect, onTestFinished, test } from "vitest";

test("a scope for Unix sockets travels, and a later link does not move it", async () => {
  const T = mkdtempSync(`${tmpdir()}/capward-`);
  onTestFinished(() => rmSync(T, { recursive: true }));
  const root = testRoot();
  const cap = root.grant("net.listen").within(unixSockets(`${T}/a`, `${T}/b`));
  symlinkSync("c", `${T}/b`);
  const file = new URL("./workers/unix.mjs", import.meta.url);
  const workerData = [`${T}/a`, `${T}/b`, `${T}/c`];
  const worker = startWorker(root.grant("process.thread"), file, { caps: { cap }, workerData });
  onTestFinished(() => worker.terminate().then(() => {}));
  expect(await once(worker, "message")).toEqual([["allowed", "ERR_CAP_SCOPE", "ERR_CAP_SCOPE"]]);
});
