import { execFile, execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { canConfine, temporary } from "../guards/setup.js";

const OWNER = `${import.meta.dirname}/short-owner.mjs`;

describe.runIf(canConfine())("when each acquisition fails in turn", { timeout: 300_000 }, () => {
  test.each([
    ["confined", 1, ["limit", "mkdirSync", "mkdtempSync", "openSync", "rm", "spawn"]],
    ["confined", 2, ["limit", "spawn"]],
    ["plain", 1, ["limit", "spawn"]],
    ["plain", 2, ["limit", "spawn"]],
    ["spawnSync", 1, ["limit", "spawnSync"]],
    ["execFileSync", 2, ["limit", "execFileSync"]],
  ])("a %s child runs or names the shortage, with seed %i", async (kind, seed, reached) => {
    const cwd = `${temporary()}/work`;
    mkdirSync(cwd);
    const command = ["--nofile=128", process.execPath, OWNER, String(seed), kind];
    const env = { PATH: process.env.PATH, TMPDIR: temporary() };
    const runs = JSON.parse((await promisify(execFile)("prlimit", command, { cwd, env })).stdout);
    expect(runs.map(({ cause }) => cause.name)).toEqual(expect.arrayContaining(reached));
    expect(runs.at(-1).outcome).toBe("done");
    for (const run of runs) {
      const { cause, ran } = run;
      expect.soft(run).toEqual({
        cause,
        ran,
        outcome: ran ? "done" : cause.code,
        escaped: false,
        charged: ran,
        left: "nothing",
      });
    }
  });

  test("a plain spawn with no descriptor fails by events, as Node's does", () => {
    const program = `
      import { openSync } from "node:fs";
      import { spawn } from "node:child_process";
      import { claimRoot } from "@capward/core";
      import { subprocess } from "@capward/std";
      const cap = claimRoot().grant("process.spawn");
      const { stdout } = process;
      try { for (;;) openSync("/dev/null"); } catch {}
      for (const child of [spawn("/bin/true"), subprocess.spawn(cap, "/bin/true")])
        child.on("error", (error) => stdout.write(error.message))
          .on("close", (code) => stdout.write(["", code, child.pid, child.kill()] + "\\n"));`;
    const command = ["--nofile=128", process.execPath, "--input-type=module", "-e", program];
    const output = execFileSync("prlimit", command, { cwd: import.meta.dirname });
    expect(String(output)).toBe("spawn /bin/true EMFILE,-24,,false\n".repeat(2));
  });
});
