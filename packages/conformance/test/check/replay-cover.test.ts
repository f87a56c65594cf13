import { expect, test } from "vitest";
import { readGraph, readTrace, replayCover, replayTrace } from "../../src/index.js";
import { vaultDriver } from "../fixtures/vault-driver.js";
import { failureOf, graphFile, label, scratch, variant, vaultGraph, write } from "../vault.js";

const graph = readGraph(write(vaultGraph()));

test("replays every edge: 16 states with 8 commands each", async () => {
  expect(await replayCover(vaultDriver(), graph)).toEqual({
    transitions: 128,
    replayed: 128,
    steps: 128,
  });
});

test.each([
  ["full", 5],
  ["history", 4],
  ["spelling", 1],
])("the %s bug shrinks to %i steps, and its saved trace fails alike", async (bug, step) => {
  const error = await failureOf(replayCover(vaultDriver(bug), graph, { saveTo: scratch }));
  expect(error.divergence.step).toBe(step);
  const saved = readTrace(error.savedTrace);
  const again = await failureOf(replayTrace(vaultDriver(bug), saved, { seed: 9, saveTo: false }));
  expect(again.divergence).toEqual(error.divergence);
  expect(await replayTrace(vaultDriver(), saved)).toEqual({ steps: step });
});

test("a cover that leaves an edge out fails", async () => {
  const json = vaultGraph();
  json.cover[0].edges.pop();
  await expect(replayCover(vaultDriver(), readGraph(write(json)))).rejects.toThrow(
    "only 127 of 128",
  );
});

test("any choice that the spec allows is accepted, and only edges taken are counted", async () => {
  const toss = (side) => label(variant("Toss"), side);
  const coin = readGraph(
    write(
      graphFile({
        vars: ["n", "last"],
        states: [{ n: 0 }, { n: 1 }],
        labels: [toss("heads"), toss("tails")],
        edges: [
          [0, 0, 0],
          [0, 1, 1],
          [1, 1, 1],
        ],
        cover: [{ initial: 0, edges: [0, 1, 2] }],
      }),
    ),
  );
  const always = (side) => ({ start() {}, actions: { Toss: () => side } });
  const options = { allowUnchosen: true, saveTo: scratch };
  await expect(replayCover(always("tails"), coin)).rejects.toThrow("only 2 of 3");
  expect((await replayCover(always("heads"), coin, options)).replayed).toBe(1);
  await expect(replayCover(always("rim"), coin, options)).rejects.toThrow("1 other allowed");
});

test("a graph without a label takes the attempt from its states", async () => {
  const unlabelled = readGraph(
    write(
      graphFile({
        vars: ["last"],
        label: undefined,
        states: [{ last: "none" }, { last: label(variant("Double", 2), 4) }],
        labels: [],
        initial: [[0, -1]],
        edges: [[0, 1, -1]],
        cover: [{ initial: 0, edges: [0] }],
      }),
    ),
  );
  const driver = { start() {}, actions: { Double: (_, n) => 2 * n } };
  expect((await replayCover(driver, unlabelled)).replayed).toBe(1);
});
