import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { graphCommands, readGraph, startWalk, walkGraph } from "../../src/index.js";
import { vaultDriver } from "../fixtures/vault-driver.js";
import { failureOf, scratch, vaultGraph, write } from "../vault.js";

const graph = readGraph(write(vaultGraph()));

test("counts the steps that were executed, and stops every system", async () => {
  const driver = vaultDriver();
  const [observe, stop] = [vi.fn(driver.observe), vi.fn()];
  const result = await walkGraph({ ...driver, observe, stop }, graph, { runs: 20 });
  expect(result).toEqual({ runs: 20, steps: observe.mock.calls.length - 20 });
  expect(stop).toHaveBeenCalledTimes(20);
});

test.each([
  ["full", 5],
  ["history", 4],
  ["spelling", 1],
])("the %s bug shrinks to %i steps, the same way for the same seed", async (bug, step) => {
  for (const seed of [1, 2, 3, 4, 5]) {
    const walk = () =>
      failureOf(walkGraph(vaultDriver(bug), graph, { seed, runs: 500, saveTo: scratch }));
    const error = await walk();
    expect(error).toMatchObject({ seed, divergence: { step } });
    expect((await walk()).message).toBe(error.message);
  }
});

test("fails when no step can be executed, or no run is asked for", async () => {
  const stuck = readGraph(write({ ...vaultGraph(), edges: [], cover: [] }));
  await expect(walkGraph(vaultDriver(), stuck)).rejects.toThrow("no walk executed a step");
  await expect(walkGraph(vaultDriver(), graph, { runs: 0 })).rejects.toThrow("runs must be");
});

test("the commands shrink in a property of one's own", async () => {
  const property = fc.asyncProperty(graphCommands(), async (commands) => {
    const walk = await startWalk(vaultDriver("spelling"), graph);
    await fc.asyncModelRun(() => walk, commands).finally(() => walk.stop());
    expect(walk.model.variables().held).toEqual(walk.real.held);
  });
  for (const seed of [1, 2, 3, 4, 5]) {
    const { counterexample, errorInstance } = await fc.check(property, { seed });
    const shown = fc.stringify(counterexample).match(/[A-Z][a-z]+(?=\(|,| )/g)!;
    expect(errorInstance).toMatchObject({
      divergence: { step: shown.length, action: shown.at(-1) },
    });
    expect(shown.length).toBeLessThanOrEqual(3);
  }
});
