import { expect, test } from "vitest";
import { readGraph, replayCover } from "../../src/index.js";
import { vaultDriver } from "../fixtures/vault-driver.js";
import { vaultGraph, write } from "../vault.js";

test.each([
  [{ version: 2 }, "version: Expected 1, actual 2"],
  [{ edges: [[0, 99, 0]] }, "edges[0]: states[99] does not exist"],
  [{ cover: [{ initial: 0, edges: [0, 0] }] }, "cover[0].edges[1]: edge 0 does not start"],
  [{ states: vaultGraph().states.with(3, {}) }, 'states[3]["v::held"]: is missing'],
  [{ labels: vaultGraph().labels.with(2, "x") }, "labels[2]: names no action"],
])("a damaged graph is refused with the place: %#", async (change, message) => {
  const file = write({ ...vaultGraph(), ...change });
  const replay = async () => replayCover(vaultDriver(), readGraph(file));
  await expect(replay()).rejects.toThrow(`${file}: ${message}`);
});
