import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { BAG, directory, write } from "./specs.js";

const cli = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const file = write(`module m { ${BAG}\nval fits = bag.size() <= 4\nval small = bag.size() < 3 }`);
const explore = (...args: string[]) =>
  spawnSync(process.execPath, [cli, file, ...args], {
    encoding: "utf8",
    cwd: directory,
  });
const read = (name: string) => JSON.parse(readFileSync(resolve(directory, name), "utf8"));

test("holds: exit 0, with a graph and a cover", () => {
  const { status, stdout } = explore(
    ..."--json --invariant fits --label last --graph g.json --cover c".split(" "),
  );
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ verdict: "holds", states: 16, transitions: 128 });
  const graph = read("g.json");
  expect(graph).toMatchObject({
    format: "capward-graph",
    version: 1,
    source: file,
    vars: ["bag", "last", "seen"],
    initial: [[0, 0]],
  });
  expect(graph.states[0]).toEqual({ bag: { "#set": [] }, seen: { "#map": [] } });
  const lengths = readdirSync(join(directory, "c"))
    .sort()
    .map((name) => read(`c/${name}`).states.length - 1);
  expect(lengths).toEqual(graph.cover.map((path: any) => path.edges.length));
});

test("violated: exit 1, with a saved counterexample", () => {
  const { status, stdout } = explore("--json", "--invariant", "fits,small", "--invariant", "true");
  const { counterexample } = JSON.parse(stdout);
  expect(status).toBe(1);
  expect(counterexample).toMatchObject({ steps: 3, invariant: "small" });
  expect(read(counterexample.file).states.map((state: any) => state.bag["#set"].length)).toEqual([
    0, 1, 2, 3,
  ]);
});

test("incomplete: exit 3; bad input: exit 2", () => {
  expect(explore("--max-states", "3")).toMatchObject({
    status: 3,
    stdout: expect.stringContaining("state limit"),
  });
  expect(explore("--max-states", "x")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--max-states must be"),
  });
});
