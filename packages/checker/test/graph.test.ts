import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { departure, traceOf } from "../src/internal.js";
import { BAG, directory, graphOf, write } from "./specs.js";

const TREE = `var x: int\naction init = any { x' = 1, x' = 2, x' = 999 }
  action step = all { x < 200, any { x' = 2 * x, x' = 2 * x + 1, x' = x } }`;
const CHAIN = `var x: int\naction init = x' = 0\naction step = all { x < 900, any { x' = x + 1, x' = x } }`;

test.each([
  ["a lattice", BAG, "last", 1.5],
  ["a tree with several roots", TREE, undefined, 5],
  ["a long chain", CHAIN, undefined, 3],
])("the cover of %s takes every edge in few steps", (_name, body, label, overhead) => {
  const graph = graphOf(body, { label });
  const taken = graph.cover.flatMap((path) => path.edges);
  expect(new Set(taken).size).toBe(graph.edges.length);
  expect(new Set(graph.cover.map((path) => path.initial)).size).toBe(graph.initial.length);
  expect(taken.length).toBeLessThan(overhead * graph.edges.length);
  for (const path of graph.cover) {
    let state = graph.initial[path.initial]![0];
    for (const edge of path.edges) {
      expect(graph.edges[edge]![0]).toBe(state);
      state = graph.edges[edge]![1];
    }
  }
});

test("a trace with a step left out is not a path", () => {
  const graph = graphOf(CHAIN.replace("900", "3"));
  const { states } = traceOf(graph, graph.cover[0]!);
  expect(departure(graph)({ states })).toBeUndefined();
  expect(departure(graph)({ states: [states[0]!, states.at(-1)!] })).toBe(1);
  expect(departure(graph)({ states: [states.at(-1)!] })).toBe(0);
});

test("every trace of the real quint run is a path in the graph", { timeout: 120_000 }, () => {
  const quint = createRequire(import.meta.url).resolve("@informalsystems/quint/dist/src/cli.js");
  const options =
    "--backend typescript --seed 7 --max-samples 25 --n-traces 25 --max-steps 20 --out-itf run{seq}.json";
  execFileSync(
    process.execPath,
    [quint, "run", write(`module m { ${BAG} }`), ...options.split(" ")],
    { cwd: directory },
  );
  const checks = [departure(graphOf(BAG)), departure(graphOf(BAG, { label: "last" }))];
  for (let index = 0; index < 25; index++) {
    const trace = JSON.parse(readFileSync(join(directory, `run${index}.json`), "utf8"));
    expect(trace.states).toHaveLength(21);
    for (const check of checks) expect(check(trace)).toBeUndefined();
  }
});
