import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { loadSpec, prove, type ProveOptions } from "../../src/index.js";
import { directory, write } from "../specs.js";

const LOCK = readFileSync(
  new URL("../../../../tools/docs/fixtures/door/lock.qnt", import.meta.url),
  "utf8",
);
const proveText = (text: string, options?: ProveOptions) =>
  prove(loadSpec(write(text), directory), { invariant: "safe", ...options });
const counter = (step: string, safe: string, more = "") =>
  proveText(
    `module m {\n var n: int\n action init = n' = 0\n action step = ${step}\n val safe = ${safe}\n ${more} }`,
  );

test("proves for any number of clients, also when calls overlap", async () => {
  const proved = {
    verdict: "proved",
    actions: ["init", "take", "give"],
    conjuncts: ["oneHolder", "freeIsUnheld"],
  };
  expect(await Promise.all([proveText(LOCK), proveText(LOCK)])).toEqual([proved, proved]);
});

test("a dropped guard names its action and conjunct, and shows the step", async () => {
  expect(await proveText(LOCK.replace("all { isFree, ", "all { "))).toMatchObject({
    verdict: "not-inductive",
    action: "take",
    conjunct: "oneHolder",
    cause: expect.stringMatching(/^take does not keep oneHolder \(spec\d+\.qnt:16:\d+\)$/),
    counterexample: {
      constants: { CLIENTS: expect.any(String) },
      state: { isFree: "false" },
      next: { holders: 'Set("s0", "s1")' },
      broken: ["oneHolder"],
    },
  });
});

test("a wrong initial state is not inductive", async () => {
  expect(await counter("n' = n", "n > 0")).toMatchObject({
    verdict: "not-inductive",
    action: "init",
    counterexample: { next: { n: "0" } },
  });
});

test("a mistake that needs large elements, or many, is not missed", async () => {
  const adding = (safe: string) => counter("n' = 1", `n == 1 implies ${safe}`, "const S: Set[int]");
  expect(await adding("not(S.contains(1000))")).toMatchObject({ verdict: "not-inductive" });
  expect(await adding("not(1.to(9).subseteq(S))")).toMatchObject({
    verdict: "unknown",
    reason: "undecided",
    conjunct: "safe",
  });
});

test("assumptions are hypotheses, also those of an imported module", async () => {
  const text = (assume: string) => `module base { const BY: int\n ${assume} }
    module m { import base.*\n var n: int\n action init = n' = 0\n action step = n' = n + BY\n val safe = n >= 0 }`;
  const verdict = (assume: string) => proveText(text(assume), { main: "m" });
  expect(await verdict("")).toMatchObject({ verdict: "not-inductive" });
  expect(await verdict("assume _ = BY > 0")).toMatchObject({ verdict: "proved" });
  expect(await verdict("assume _ = BY > BY")).toMatchObject({ reason: "vacuous", action: "init" });
});

test.each([
  ["a guard that the invariant rules out", "all { n < 0, n' = n }"],
  ["a guard that is false", "all { false, n' = n }"],
  ["a pick from an empty set", "{ nondet x = 1.to(-n).oneOf()\n n' = x }"],
])("%s makes the proof vacuous", async (_, dead) => {
  expect(
    await counter("any { n' = n + 1, dead }", "n >= 0", `action dead = ${dead}`),
  ).toMatchObject({ verdict: "unknown", reason: "vacuous", action: "dead" });
});

test("dead branches can be accepted, but not a dead step, a dead start or a wrong branch", async () => {
  const text = (step: string, init = "n' = 0") =>
    `module m { var n: int\n action init = ${init}\n action step = ${step}\n val safe = n >= 0 }`;
  const dead = "all { n < 0, n' = n }";
  const allowing = (spec: string) => proveText(spec, { allowDeadBranches: true });
  expect(await proveText(text(`any { n' = n, ${dead} }`))).toMatchObject({
    cause: expect.stringContaining("--allow-dead-branches"),
  });
  expect(await allowing(text(`any { n' = n, ${dead} }`))).toMatchObject({ verdict: "proved" });
  expect(await allowing(text(`any { n' = n - 1, ${dead} }`))).toMatchObject({
    verdict: "not-inductive",
  });
  expect(await allowing(text(`any { ${dead}, ${dead} }`))).toMatchObject({ reason: "vacuous" });
  expect(await allowing(text("n' = n", "all { false, n' = 0 }"))).toMatchObject({
    reason: "vacuous",
  });
});

test("an invariant that says nothing of a map's keys gets a hint that works", async () => {
  const text = `module m { var owed: int -> int\n action init = owed' = Map(1 -> 0)
    action step = owed' = owed.set(1, owed.get(1) + 1)\n val safe = true }`;
  expect(await proveText(text)).toMatchObject({
    cause: expect.stringContaining("owed.keys() == …"),
  });
  expect(await proveText(text, { invariant: "owed.keys() == Set(1)" })).toMatchObject({
    verdict: "proved",
  });
});

test.each([
  ["n' = 0 * (1 / n)", "n == 0", "division by zero"],
  ["n' = n + 1", "Map(0 -> 1).get(n) == Map(0 -> 1).get(n)", "a map lacks the key"],
])("a runtime error in %s or %s is no proof", async (step, safe, error) => {
  expect(await counter(step, safe)).toMatchObject({
    verdict: "not-inductive",
    cause: expect.stringContaining(error),
  });
});

test("an error that a guard or the invariant rules out is none", async () => {
  expect(
    await counter("all { n != 3, n' = (6 / (3 - n)) * 0 + 1 / (n + 1) }", "n >= 0"),
  ).toMatchObject({ verdict: "proved" });
});

test.each([
  ["n' = Set(n).chooseSome()", "", /:4:\d+: the operator chooseSome/],
  ["n' = L.length()", "const L: List[int]", /:6:\d+: a list/],
  ["n' = S.fold(0, (a, b) => a + b)", "const S: Set[int]", /:4:\d+: a fold over a set/],
  ["n' = S.size()", "const S: Set[int]", /:4:\d+: the size of a set/],
  ["all { S != Set(), n' = n }", "const S: Set[Set[int]]", /:4:\d+: a set or map inside/],
  ["n' = k", "var k: int", /reading k before it has a value/],
  ["all { n' = n, k' = 1 }", "var k: int", /init that gives no value to k/],
])("%s is outside the fragment", async (step, more, cause) => {
  expect(await counter(step, "n >= 0", more)).toMatchObject({
    verdict: "unknown",
    reason: "unsupported",
    cause: expect.stringMatching(cause),
  });
});

test("a limit that is too low gives no verdict, and a bad one is refused", async () => {
  expect(await proveText(LOCK, { limit: 1 })).toMatchObject({
    verdict: "unknown",
    reason: "undecided",
  });
  await expect(proveText(LOCK, { limit: 0 })).rejects.toThrow("limit must be");
  await expect(proveText(LOCK, { invariant: undefined })).rejects.toThrow("declares no invariant");
});

test.each([
  ["--invariant oneHolder --invariant freeIsUnheld --json", 0, '{"version":1,"verdict":"proved"'],
  ["--invariant oneHolder", 1, "state:\n  isFree = true\n"],
  ["--invariant safe --allow-dead-branches", 0, "proved: "],
  ["--invariant missing", 2, "missing"],
  ["--invariant holders.size()<2", 3, "unknown: "],
])("capward-prove %s exits with %i", (args, code, text) => {
  const cli = fileURLToPath(new URL("../../bin/capward-prove.js", import.meta.url));
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [cli, write(LOCK), ...args.split(" ")],
    { encoding: "utf8", cwd: directory },
  );
  expect(stdout + stderr).toContain(text);
  expect(status).toBe(code);
});
