import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ENV, npm, ROOT, run } from "./folder.js";

const PROGRAM = `import { explore, loadSpec } from "@capward/checker";
import { readGraph } from "@capward/conformance";
const { verdict, states, transitions } = explore(loadSpec("door.qnt"), { label: "last" });
const graph = readGraph("door.graph.json");
console.log(verdict, states, transitions, graph.transitions);`;

const REPLAY = `import { findDivergence, readTrace } from "@capward/conformance";
const door = (locks) => ({
  start: () => ({ locked: false }),
  actions: { Lock: (state) => ((state.locked = locks), "Done") },
  observe: (state) => state,
});
const trace = readTrace("locked.itf.json");
const steps = [await findDivergence(door(true), trace), await findDivergence(door(false), trace)];
console.log(steps.map((divergence) => divergence?.step ?? "followed").join());`;

/** `directory` has the checker and `@capward/conformance` installed, and no overrides. */
export function useChecker(directory: string): void {
  copyFileSync(join(ROOT, "tools/docs/fixtures/door/door.qnt"), join(directory, "door.qnt"));
  const args = ["door.qnt", "--label", "last", "--graph", "door.graph.json"];
  npm(directory, "exec", "--no", "--", "capward-explore", ...args);
  writeFileSync(join(directory, "program.js"), PROGRAM);
  // Locked or not, and three commands in each state.
  assert.equal(run(directory, process.execPath, "program.js"), "holds 2 6 6\n");

  const verify = [
    "door.qnt",
    "--engine=z3",
    "--invariant=not(locked)",
    "--out-itf",
    "locked.itf.json",
  ];
  assert.throws(() => npm(directory, "exec", "--no", "--", "capward-verify", ...verify), {
    stderr: /Z3 found a violation/,
  });
  writeFileSync(join(directory, "replay.js"), REPLAY);
  assert.equal(run(directory, process.execPath, "replay.js"), "followed,1\n");

  copyFileSync(join(ROOT, "tools/docs/fixtures/door/lock.qnt"), join(directory, "lock.qnt"));
  const proof = npm(
    directory,
    "exec",
    "--no",
    "--",
    "capward-prove",
    "lock.qnt",
    "--invariant",
    "safe",
  );
  assert.match(proof, /^proved: oneHolder, freeIsUnheld$/m);
}

/** Follows the manual's page on `quint verify`, with nothing but Node on PATH, and so no Java. */
export function findOverdraft(directory: string): void {
  const page = readFileSync(join(ROOT, "docs/checking/verify.md"), "utf8");
  const [, spec = ""] = /```quint\n(.*?)```/s.exec(page) ?? [];
  const [, command = ""] = /^npx --no-install (.*)$/m.exec(page) ?? [];
  const [, shown = ""] = /```text\n(.*?)```/s.exec(page) ?? [];
  writeFileSync(join(directory, "bank.qnt"), spec);
  const PATH = join(directory, "only-node");
  mkdirSync(PATH);
  symlinkSync(process.execPath, join(PATH, "node"));
  const [program = "", ...args] = command.split(" ");
  const { status, stdout, stderr } = spawnSync(
    join(directory, "node_modules/.bin", program),
    args,
    {
      cwd: directory,
      env: { ...ENV, PATH, JAVA_HOME: undefined },
      encoding: "utf8",
      timeout: 300_000,
    },
  );
  // The time, the account and the amounts may differ.
  const lines = (text: string): string[] =>
    text
      .replace(/-> \d+|\d+ms/g, "N")
      .replace(/Map\(.*-> -1\b.*\)/, "overdrawn")
      .split("\n")
      .filter(Boolean)
      .sort();
  assert.deepEqual(lines(stdout + stderr), lines(shown));
  assert.equal(status, 1);
}
