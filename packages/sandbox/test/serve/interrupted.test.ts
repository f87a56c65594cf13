import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { dir } from "@capward/std";
import { expect, onTestFinished, test } from "vitest";
import { sandbox } from "../../src/index.js";

test.runIf(sandbox.support().supported)(
  "each open gets its own file while signals keep reaching the owner",
  { timeout: 60_000 },
  async () => {
    const work = realpathSync(mkdtempSync(`${tmpdir()}/capward-`));
    onTestFinished(() => rmSync(work, { recursive: true }));
    writeFileSync(`${work}/a`, "x");
    // Without a listener this signal is ignored, and interrupts nothing.
    const hear = () => undefined;
    process.on("SIGWINCH", hear);
    const pester = spawn("sh", [
      "-c",
      'while kill -WINCH "$0"; do sleep 0.001; done',
      `${process.pid}`,
    ]);
    onTestFinished(() => void (pester.kill(), process.off("SIGWINCH", hear)));
    await once(process, "SIGWINCH");

    const root = testRoot();
    const cap = combine(
      root.grant("process.spawn.confined"),
      root.grant("fs").within(dir(work, { except: ["**/.env"] })),
    );
    const script = 'exec cat "$@" </dev/null';
    const names = Array(5000).fill("a");
    const { stdout } = await sandbox.execFile(cap, "sh", ["-c", script, "sh", ...names], {
      cwd: work,
    });
    expect(stdout).toBe("x".repeat(names.length));
  },
);
