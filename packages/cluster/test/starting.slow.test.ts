import { setImmediate } from "node:timers/promises";
import { openStore } from "@capward/cluster";
import { PGlite } from "@electric-sql/pglite";
import { expect, onTestFinished, test, vi } from "vitest";

test("a PGlite that is slow to start is not taken for an outage", async () => {
  let start;
  const started = new Promise((resolve) => (start = resolve));
  const slow = { name: "slow", setup: () => started.then(() => ({})) };
  const database = new PGlite({ extensions: { slow } });
  onTestFinished(() => database.close());

  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const opening = openStore(database);
  await vi.advanceTimersByTimeAsync(60_000);
  vi.useRealTimers();
  await setImmediate();
  start();
  expect(await (await opening).list()).toEqual([]);
});
