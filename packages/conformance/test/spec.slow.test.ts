import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { conform, replayTrace } from "../src/index.js";
import { failureOf, fixture, scratch } from "./vault.js";

vi.setConfig({ testTimeout: 120_000 });
const options = { spec: fixture("tills.qnt"), saveTo: scratch, runs: 10 };

const tills = (most, observe) => ({
  start: () => ({ total: 0, wasFull: false }),
  actions: {
    Clear: (till) => (Object.assign(till, { total: 0, wasFull: false }), "Done"),
    Add(till) {
      till.wasFull = till.total === most;
      return till.wasFull ? "Full" : (till.total++, "Done");
    },
  },
  observe,
});

test("one call replays every transition, and compares vals", async () => {
  const driver = tills(2, (till) => ({ ...till, room: 2 - till.total }));
  const result = await conform(driver, options);
  expect(result.graphs.tills).toMatchObject({ transitions: 18, replayed: 18 });
  expect(result).not.toHaveProperty("sampled");
});

test("a wrong val fails, and its saved trace replays without the spec", async () => {
  const seen = (most) =>
    tills(2, ({ total }) => ({
      total: Math.min(total, most),
      ...(total && { share: 12 / total }),
    }));
  const { divergence, savedTrace } = await failureOf(conform(seen(1), options));
  expect(divergence).toMatchObject({ step: 2, expected: 2, actual: 1 });
  const again = await failureOf(replayTrace(seen(1), savedTrace, { saveTo: false }));
  expect(again.divergence).toEqual(divergence);
  expect(await replayTrace(seen(2), savedTrace)).toEqual({ steps: 2 });
});

test("a spec with too many states is sampled, and the result says so", async () => {
  const endless = { ...options, main: "endless", maxStates: 20 };
  const observe = ({ total }) => ({ total });
  expect(await conform(tills(-1, observe), endless)).toMatchObject({
    traces: 10,
    steps: 300,
    sampled: expect.stringContaining("more than 20 states"),
  });
  expect((await failureOf(conform(tills(2, observe), endless))).divergence.actual).toBe("Full");
});

test("a spec with no `last` is replayed by the names of its actions", async () => {
  const counter = (most) => ({
    start: () => ({ n: 0 }),
    actions: { add: (c, { amount }) => (c.n += Math.min(amount, most)), reset: (c) => (c.n = 0) },
    observe: ({ n }) => ({ double: 2 * n }),
  });
  const main = { ...options, main: "counter" };
  expect(await conform(counter(3), main)).toMatchObject({
    steps: 300,
    sampled: expect.any(String),
  });
  const { divergence, savedTrace } = await failureOf(conform(counter(2), main));
  expect(divergence.expected - divergence.actual).toBe(2);
  expect((await failureOf(replayTrace(counter(2), savedTrace))).divergence).toEqual(divergence);
});

test.each([
  [{ main: "broken" }, {}, "violates its invariant small at step 2"],
  [{ main: "absent" }, {}, "choose one with the option main"],
  [{ spec: "absent.qnt" }, {}, "cannot read absent.qnt"],
  [{}, { totl: 0 }, "no such val"],
  [{}, { step: true }, "no such val"],
  [{}, { share: 0 }, /runtime error in share: .*tills.qnt:\d+/],
])("names the cause: %o %o", async (change, seen, message) => {
  const driver = tills(2, () => seen);
  await expect(conform(driver, { ...options, ...change })).rejects.toThrow(message);
});

test("the package loads without the checker, and `spec` then says what to install", () => {
  const modules = join(scratch, "node_modules");
  for (const part of ["dist", "package.json"])
    cpSync(fixture(`../../${part}`), join(modules, "@capward/conformance", part), {
      recursive: true,
    });
  for (const name of ["@effect", "effect", "fast-check"])
    symlinkSync(fixture(`../../../../node_modules/${name}`), join(modules, name), "junction");
  const program = `import { conform } from "@capward/conformance"; await conform({}, { spec: "a.qnt" });`;
  const run = () =>
    spawnSync(process.execPath, ["--input-type=module", "-e", program], {
      cwd: scratch,
      env: { ...process.env, NODE_PATH: "" },
      encoding: "utf8",
    }).stderr;
  expect(run()).toContain("not installed: npm install --save-dev @capward/checker@");
  mkdirSync(join(modules, "@capward/checker"));
  writeFileSync(join(modules, "@capward/checker/package.json"), '{ "version": "0.0.1" }');
  expect(run()).toMatch(/needs @capward\/checker \S+, not 0\.0\.1/);
});
