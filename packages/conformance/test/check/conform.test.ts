import { expect, test } from "vitest";
import { conform, findDivergence, replayCover, replayTrace, walkGraph } from "../../src/index.js";
import { vaultDriver } from "../fixtures/vault-driver.js";
import { failureOf, fixture, scratch, vaultGraph, write } from "../vault.js";

const options = {
  graphs: [write(vaultGraph())],
  traces: [fixture("vault.itf.json")],
  saveTo: scratch,
};
const good = vaultDriver();

test("adds up the cover, the walks and the traces", async () => {
  const { graphs, traces, steps } = await conform(good, options);
  expect(graphs.vault).toMatchObject({ transitions: 128, replayed: 128 });
  expect([traces, steps]).toEqual([1, 128 + graphs.vault.walked + 20]);
});

test("graphs need no traces, and traces no graphs", async () => {
  const { graphs, traces } = options;
  expect(await conform(good, { graphs })).toMatchObject({ graphs: { vault: { replayed: 128 } } });
  expect(await conform(good, { traces })).toEqual({ graphs: {}, traces: 1, steps: 20 });
});

test("a path stands for its graph or trace", async () => {
  const [[graph], [trace]] = [options.graphs, options.traces];
  expect(await replayCover(good, graph)).toMatchObject({ replayed: 128 });
  expect(await walkGraph(good, graph, { runs: 5 })).toMatchObject({ runs: 5 });
  expect(await replayTrace(good, trace)).toEqual({ steps: 20 });
  expect(await findDivergence(good, trace)).toBeUndefined();
  await expect(replayCover(good, "absent.json")).rejects.toThrow("absent.json: cannot be read");
});

test.each([
  [good, { graphs: undefined, traces: undefined }, "nothing to replay"],
  [good, { main: "vault" }, "need spec"],
  [{ ...good, observe: () => ({ count: 0 }) }, {}, "A val needs the option spec"],
  [good, { traces: [] }, "no traces"],
  [good, { graphs: [...options.graphs, ...options.graphs] }, "a second graph"],
  [{ ...good, actions: {} }, {}, "unknown action"],
  [{ ...good, actions: { ...good.actions, Melt() {} } }, {}, "never occurred: Melt"],
  [{ ...good, outcomes: ["Absent", "Jammed"] }, {}, "never occurred: Jammed"],
])("fails closed: %#", async (driver, change, message) => {
  await expect(conform(driver, { ...options, ...change })).rejects.toThrow(message);
});

test("a failure shows what is needed to act on it", async () => {
  const replayCommand = (file) => `again ${file}`;
  const error = await failureOf(
    conform(vaultDriver("full"), { ...options, seed: 7, replayCommand }),
  );
  expect(error.message).toMatch(/4\. Lock -> 'Done'\n {2}5\. Take/);
  expect(error.message).toMatch(
    /step: +5\n +action: +Take\(\d\)\n +expected: .*'Locked' }\n +actual: .*'Done'\n +seed: +7/,
  );
  expect(error.message).toContain(`again ${error.savedTrace}`);
});

test("a failure in a trace loses the steps that changed nothing", async () => {
  const stuck = { ...good, observe: ({ held }) => ({ held: new Set([...held].slice(0, 1)) }) };
  const { message, divergence } = await failureOf(conform(stuck, { ...options, graphs: [] }));
  expect(divergence.step).toBeLessThan(Number(/shrunk from step (\d+)/.exec(message)![1]));
});
