import { testRoot } from "@capward/core/testing";
import { startWorker } from "@capward/threads";
import { expect, onTestFinished, test } from "vitest";

test("in Deno, no worker is started", () => {
  process.versions["deno"] = "2.0.0";
  onTestFinished(() => void Reflect.deleteProperty(process.versions, "deno"));
  const file = new URL("./workers/run.mjs", import.meta.url);
  expect(() => startWorker(testRoot().grant("process.thread"), file)).toThrow(
    expect.objectContaining({ code: "ERR_CAP_UNSUPPORTED" }),
  );
});
