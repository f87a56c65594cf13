import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { encodeTrace, readGraph, readTrace, replayCover, replayTrace } from "../../src/index.js";
import { vaultDriver } from "../fixtures/vault-driver.js";
import { failureOf } from "../vault.js";

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

describe.each(releases)("what %s wrote", (release) => {
  const sample = (name) => join(import.meta.dirname, release, name);

  test("the graph has every transition, and tells a right vault from a wrong one", async () => {
    const graph = readGraph(sample("vault.graph.json"));
    const result = await replayCover(vaultDriver(), graph);
    expect(result).toMatchObject({ transitions: 128, replayed: 128 });
    const error = await failureOf(replayCover(vaultDriver("full"), graph, { saveTo: false }));
    expect(error.divergence).toMatchObject({ step: 5 });
  });

  test("the saved trace opens whole", () => {
    const file = sample("saved.itf.json");
    expect(encodeTrace(readTrace(file))).toEqual(JSON.parse(readFileSync(file, "utf8")));
  });

  test("the saved trace repeats its failure with its own seed and picks", async () => {
    const trace = readTrace(sample("saved.itf.json"));
    const options = { seed: 0, saveTo: false } as const;
    const { message } = await failureOf(replayTrace(vaultDriver("spelling"), trace, options));
    expect(message).toMatch(/\(picks 2\).*seed: +7\b/s);
    expect(await replayTrace(vaultDriver(), trace, options)).toEqual({ steps: 1 });
  });
});
