import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { tree } from "../fs/tree.js";

const SEED = process.env.CAPWARD_SEED ?? "1";
const program = fileURLToPath(new URL("./shortage/program.mjs", import.meta.url));
const hasPrlimit = spawnSync("prlimit", ["--version"]).status === 0;

describe.runIf(hasPrlimit).each([
  ["with openat2", []],
  ["with /proc alone", ["--no-addons"]],
])("%s", (_name, flags) => {
  test.each(["limit", "injection"])(
    "each acquisition fails in turn, by %s",
    (how) => {
      const args = ["--nofile=128", process.execPath, ...flags, program, tree(), how, SEED];
      const { faults, shortages } = JSON.parse(execFileSync("prlimit", args, { encoding: "utf8" }));
      expect(faults).toEqual([]);
      expect(shortages).toBeGreaterThan(60);
    },
    240_000,
  );
});

test.runIf(hasPrlimit)(
  "a call with no scope is not charged if it lacks a descriptor",
  () => {
    const args = ["--nofile=128", process.execPath, program, tree(), "limit", SEED, "unscoped"];
    const { faults, shortages } = JSON.parse(execFileSync("prlimit", args, { encoding: "utf8" }));
    expect(faults).toEqual([]);
    expect(shortages).toBeGreaterThan(20);
  },
  240_000,
);
