import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { COUNTER, LIMITS, repository } from "./repository.js";

vi.setConfig({ testTimeout: 120_000, hookTimeout: 120_000 });

describe("a sound spec", () => {
  const original = repository({ "specs/counter.qnt": COUNTER, "specs/lib/limits.qnt": LIMITS });
  beforeAll(() => expect(original.run("traces")).toMatchObject({ status: 0 }));
  const copy = () => {
    const repo = repository({});
    cpSync(original.root, repo.root, { recursive: true });
    return repo;
  };

  test("gets its traces, graph and result", () => {
    expect(readdirSync(join(original.root, "traces/counter")).sort()).toEqual([
      "counterexample-broken.itf.json",
      "scenario-fillTest.itf.json",
      "simulation-large.itf.json",
    ]);
    const scenario = JSON.parse(original.read("traces/counter/scenario-fillTest.itf.json"));
    expect(scenario.vars).toEqual(["last", "n"]);
    expect(scenario.states.map((state: any) => state.last)).toEqual(["init", "up", "full"]);
    expect(JSON.parse(original.read("build/specs/counter/small.graph.json"))).toMatchObject({
      source: "specs/counter.qnt",
      label: "last",
    });
    expect(JSON.parse(original.read("build/specs/counter/result.json")).instances).toMatchObject([
      { module: "small", states: 3, transitions: 6 },
      { module: "large" },
      { module: "broken", counterexample: { steps: 3 } },
    ]);
  });

  test("is checked again when its graph is gone, and gives the same bytes elsewhere", () => {
    const repo = copy();
    expect(repo.run("check").stdout).toContain("unchanged");
    const graph = "build/specs/counter/small.graph.json";
    repo.remove(graph);
    expect(repo.run("check").status).toBe(0);
    expect(repo.read(graph)).toBe(original.read(graph));
  });

  test("is checked again when an import changes, and then has no result", () => {
    const repo = copy();
    repo.write("specs/lib/limits.qnt", LIMITS.replace("1", "3"));
    expect(repo.run("check")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("bounded is violated at step 1"),
    });
    expect(existsSync(join(repo.root, "build/specs/counter/result.json"))).toBe(false);
  });

  test("fails on missing, stale and extra traces until they are rewritten", () => {
    const repo = copy();
    repo.remove("traces/counter/simulation-large.itf.json");
    repo.write("traces/counter/scenario-fillTest.itf.json", "{}");
    repo.write("traces/counter/other.itf.json", "{}");
    repo.write("traces/gone/old.itf.json", "{}");
    const { status, stdout } = repo.run("check");
    expect(status).toBe(1);
    for (const what of [
      "large.itf.json is missing",
      "fillTest.itf.json is stale",
      "other.itf.json is extra",
      "gone belongs to no spec",
    ]) {
      expect(stdout).toContain(`${what}; run \`npm run traces\``);
    }
    expect(repo.run("traces").status).toBe(0);
    expect(repo.run("check").status).toBe(0);
    repo.write("traces/padding", "x".repeat(2_000_000));
    expect(repo.run("check")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("under 2 MB"),
    });
  });

  test("a replay that this system cannot do is not run, which fails only in CI", () => {
    const repo = copy();
    repo.write("packages/a/package.json", '{ "type": "module" }');
    repo.write("packages/a/drivers/counter.ts", "");
    repo.write(
      "packages/a/drivers/dist/a/drivers/counter.js",
      'export const whyNot = () => "it has no kernel";',
    );
    const script = join(import.meta.dirname, "../dist/replay/specs.js");
    const replay = () =>
      spawnSync(process.execPath, [script], { cwd: repo.root, encoding: "utf8" });
    onTestFinished(() => void vi.unstubAllEnvs());

    vi.stubEnv("CI", "");
    expect(replay()).toMatchObject({ status: 0, stdout: "counter: not run: it has no kernel\n" });
    const { status, stdout } = repo.run("table");
    expect(status).toBe(0);
    expect(stdout).toContain("Replay of counter not run: it has no kernel");
    expect(stdout).toMatch(/\n0 passed, 0 failed\n$/);

    vi.stubEnv("CI", "true");
    expect(repo.run("table").status).toBe(1);
    expect(replay()).toMatchObject({ status: 1, stderr: expect.stringContaining("in CI") });
  });

  test("the table passes only when every transition was replayed", () => {
    const repo = copy();
    expect(repo.run("table")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("not run"),
    });
    const table = (replayed: unknown) => {
      repo.write(
        "build/replay/counter.json",
        JSON.stringify({ instances: { small: { replayed } }, traces: 2 }),
      );
      return repo.run("table");
    };
    expect(table(5).status).toBe(1);
    expect(table("all").status).toBe(1);
    const { status, stdout } = table(6);
    expect(status).toBe(0);
    expect(stdout).toMatch(/counter +3 +6 +6 +2 +1 of 1\n/);
    expect(stdout).toMatch(/\n3 passed, 0 failed\n$/);

    repo.write("tools/a/package.json", '{ "scripts": { "test": "vitest run" } }');
    const ending = (report?: object) => {
      if (report) repo.write("tools/a/build/tests.json", JSON.stringify(report));
      const { status, stdout } = repo.run("table");
      return [status, stdout.trim().split("\n").at(-1)];
    };
    const report = { success: true, numTotalTests: 5, numPassedTests: 4, numFailedTests: 0 };
    expect(ending()).toEqual([1, "3 passed, 1 failed"]);
    expect(ending(report)).toEqual([0, "7 passed, 0 failed"]);
    expect(ending({ ...report, success: false })).toEqual([1, "7 passed, 1 failed"]);
    expect(ending({ ...report, success: false, numFailedTests: 1 })).toEqual([
      1,
      "7 passed, 1 failed",
    ]);
  });
});

describe("a bad spec", () => {
  const faults = [
    ["syntax", "var n: int", "var n int", "does not parse"],
    ["types", "n >= 0", 'n >= "0"', "does not typecheck"],
    ["law", "n >= 0", "n < 2", "small: natural is violated at step 2"],
    ["name", "@holds bounded", "@holds absent", "invariant absent of small"],
    ["twin", "FAULT = true", "FAULT = false", "broken twin is not caught"],
    [
      "large",
      "MAX = 4, FAULT = false",
      "MAX = 1, FAULT = true",
      "simulation with seed 1 violates bounded",
    ],
    ["scenario", 'expect(last == "full")', "expect(n == 9)", "fillTest fails"],
    ["untested", /Test/g, "Story", "finds no definition"],
    [
      "unreached",
      'refused = last == "full"',
      "refused = n == 3",
      "reaches the observation refused",
    ],
    [
      "unbounded",
      "any { up,",
      "any { { nondet k = Nat.oneOf()\n all { n' = k, last' = \"k\" } },",
      "unbounded choice",
    ],
    ["crash", "n >= 0", "1 / n >= 0", "Division by zero"],
    ["reader", 'last\' = "reset"', "last' = last", "step reads last"],
  ] as const;
  let reports: string[];
  const repo = repository({
    "specs/lib/limits.qnt": LIMITS,
    ...Object.fromEntries(
      faults.map(([name, from, to]) => [`specs/${name}.qnt`, COUNTER.replace(from, to)]),
    ),
  });
  beforeAll(() => {
    const { status, stdout } = repo.run("traces");
    expect(status).toBe(1);
    reports = stdout.split(/^(?=\S)/m);
  });

  test.each(faults)("fails: %s", (name, _from, _to, message) => {
    expect(reports.find((report) => report.startsWith(`FAIL ${name}\n`))).toContain(message);
    expect(existsSync(join(repo.root, "traces", name))).toBe(false);
  });
});
