import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { counter, repository } from "./repository.js";

vi.setConfig({ testTimeout: 120_000, hookTimeout: 120_000 });

describe("a sound spec", () => {
  const original = repository(counter());
  beforeAll(() => {
    for (const command of ["traces", "verify"])
      expect(original.run(command)).toMatchObject({ status: 0 });
  });
  const copy = () => {
    const repo = repository({});
    cpSync(original.root, repo.root, { recursive: true });
    return repo;
  };

  test("gets its traces, graph and result", () => {
    expect(readdirSync(join(original.root, "traces/counter")).sort()).toEqual([
      "counterexample-backward.itf.json",
      "counterexample-broken.itf.json",
      "scenario-fillTest.itf.json",
      "simulation-large.itf.json",
    ]);
    const scenario = JSON.parse(original.read("traces/counter/scenario-fillTest.itf.json"));
    expect(scenario.vars).toEqual(["last", "n"]);
    expect(scenario.states.map((state: any) => state.last)).toEqual(["init", "up", "full"]);
    expect(JSON.parse(original.read("build/specs/counter/small.graph.json"))).toMatchObject({
      source: "specs/s/counter.check.qnt",
      label: "last",
    });
    expect(JSON.parse(original.read("build/specs/counter/result.json")).instances).toMatchObject([
      { module: "small", states: 3, transitions: 6 },
      { module: "large" },
      { module: "broken", counterexample: { steps: 3 } },
      { module: "backward", counterexample: { steps: 1 } },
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
    repo.write("specs/lib/limits.qnt", "module limits { pure val STRIDE = 3 }");
    expect(repo.run("check")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("bounded is violated at step 1"),
    });
    expect(existsSync(join(repo.root, "build/specs/counter/result.json"))).toBe(false);
  });

  test("is checked again when a twin changes", () => {
    const repo = copy();
    const twins = "specs/s/counter.check.qnt";
    repo.write(twins, repo.read(twins).replace("STRIDE = -1", "STRIDE = 2"));
    expect(repo.run("check")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("backward: the broken twin is not caught"),
    });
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

  test("a quick check explores the first instance alone, and a full one goes on from there", () => {
    const repo = copy();
    repo.remove("build");
    expect(repo.run("check", "--quick").status).toBe(0);
    expect(readdirSync(join(repo.root, "build/specs/counter")).sort()).toEqual([
      "small.graph.json",
      "small.pass.json",
    ]);
    expect(repo.run("table", "--quick").stdout).toContain("FAIL counter was not replayed");
    const small = { transitions: 6, replayed: 6 };
    repo.write("build/quick-replay/counter.json", JSON.stringify({ instances: { small } }));
    expect(repo.run("table", "--quick").status).toBe(0);
    expect(repo.run("table").status).toBe(1);
  });

  test("quint verify cannot pass by not running, or with another verdict", () => {
    const repo = copy();
    repo.remove("build/quint-verify/counter.broken.json");
    expect(repo.run("table").stdout).toContain("FAIL broken has not passed quint verify");
    const checks = "specs/s/counter.check.qnt";
    const text = repo.read(checks).replace("/// @bounds", "/// @z3 4\n/// @bounds");
    repo.write(checks, text.replace("STRIDE = -1", "STRIDE = 0"));
    const { status, stdout } = repo.run("verify");
    expect(status).toBe(1);
    expect(stdout).toContain("ok   small: holds, by z3 in 4 steps");
    expect(stdout).toContain("ok   broken: violated, by z3 in 3 steps");
    expect(stdout).toContain("FAIL backward: expected: violated; found: holds");
    expect(repo.run("table").stdout).toContain("FAIL backward has not passed quint verify");
  });

  test("a replay that this system cannot do is not run, which fails only in CI", () => {
    const repo = copy();
    cpSync(join(repo.root, "build"), join(repo.root, "packages/a/build"), { recursive: true });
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
    expect(stdout).toMatch(/counter +3 +6 +6 +2 +2 of 2 +explorer, 6 steps\n/);
    expect(stdout).toMatch(/\n4 passed, 0 failed\n$/);

    repo.write("README.md", "| Steps that are replayed against the code | All 7 |");
    expect(table(6).stdout).toContain("says that 7 steps are replayed, and the run has 6");
    repo.write("README.md", "| Steps that are replayed against the code | All 6 |");

    repo.write("tools/a/package.json", '{ "scripts": { "test": "vitest run" } }');
    const ending = (report?: object) => {
      if (report) repo.write("tools/a/build/tests.json", JSON.stringify(report));
      const { status, stdout } = repo.run("table");
      return [status, stdout.trim().split("\n").at(-1)];
    };
    const report = { success: true, numTotalTests: 5, numPassedTests: 4, numFailedTests: 0 };
    expect(ending()).toEqual([1, "4 passed, 1 failed"]);
    expect(ending(report)).toEqual([0, "8 passed, 0 failed"]);
    expect(ending({ ...report, success: false })).toEqual([1, "8 passed, 1 failed"]);
    expect(ending({ ...report, success: false, numFailedTests: 1 })).toEqual([
      1,
      "8 passed, 1 failed",
    ]);
  });
});

describe("a bad spec", () => {
  const faults = [
    ["syntax", "var n: int", "var n int", "does not parse"],
    ["types", "n >= 0", 'n >= "0"', "does not typecheck"],
    ["law", "n >= 0", "n < 2", "small: natural is violated at step 2"],
    ["name", "@holds bounded", "@holds absent", "invariant absent of small"],
    ["twin", "if (n <= MAX)", "if (MAX > n)", "broken twin is not caught"],
    ["twinless", "@violates natural", "@violates bounded", "no twin violates natural"],
    ["unnamed", "val natural", "invariant few = n < 9\nval natural", "no twin violates few"],
    ["gone", "@replace STRIDE = 1", "@replace STRIDE = 7", "occurs 0 times: STRIDE = 7"],
    ["ambiguous", "@replace STRIDE = 1", "@replace STRIDE", "occurs 2 times: STRIDE"],
    ["mistyped", "STRIDE = -1", 'STRIDE = "1"', "backward.qnt does not typecheck"],
    ["large", "MAX = 4", "MAX = -1", "simulation with seed 1 violates bounded"],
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
  const repo = repository(
    Object.assign({}, ...faults.map(([name, from, to]) => counter(name, from, to))),
  );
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
