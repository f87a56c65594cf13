import { explore, loadSpec } from "@capward/checker";
import { expect, test, vi } from "vitest";
import { twinLoader } from "../src/check/twins.js";
import { findLayout, readCatalog, writeStandalone } from "../src/index.js";
import { counter, repository } from "./repository.js";

vi.setConfig({ testTimeout: 120_000 });

test("a twin that is patched in has the graph of its text, whatever was loaded before", () => {
  const mistakes = {
    oneAction: ["n < MAX", "n < MAX - 1"],
    twoActions: ["n + STRIDE", "MAX", "init = all { n' = 0", "init = all { n' = 1"],
    inTurn: ['"reset"', '"again"', "n' = 0, last' = \"again\"", "n' = 1, last' = \"again\""],
    newDeclaration: ["var n: int", "var n: int pure val TOP = 1", "n < MAX", "n < TOP"],
  };
  const twins = Object.entries(mistakes).flatMap(([name, texts]) => [
    "/// @violates bounded",
    ...texts.map((text, index) => `/// @${index % 2 ? "with" : "replace"} ${text}`),
    `module ${name} { import counter(MAX = 3).* from "./counter" }`,
  ]);
  const { root } = repository({
    ...counter(),
    "specs/s/counter.check.qnt": [
      '/// @holds bounded\nmodule small { import counter(MAX = 1).* from "./counter" }',
      ...twins,
    ].join("\n"),
  });
  const layout = findLayout(root);
  const [entry] = readCatalog(layout);
  const load = twinLoader(layout, entry);
  const loaded = entry.instances
    .filter(({ kind }) => kind === "violates")
    .map((twin) => {
      const patched = load(twin);
      const whole = { ...loadSpec(writeStandalone(layout, entry, twin)), source: patched.source };
      const [graph, wanted] = [patched, whole].map((spec) =>
        (explore(spec, { main: twin.module, invariants: [], label: "last" }) as any).graph(),
      );
      expect(graph).toEqual(wanted);
      return { isPatched: patched.modules.length === 1, steps: JSON.stringify(graph.edges) };
    });
  expect(loaded.map(({ isPatched }) => isPatched)).toEqual([true, true, true, false]);
  expect(new Set(loaded.map(({ steps }) => steps)).size).toBe(4);
});
