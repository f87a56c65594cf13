import { spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { ProcessTable, tagOf } from "../../src/life/process-table-unchecked.js";
import { canConfine } from "../guards/setup.js";

test.runIf(canConfine())(
  "processes that nobody collects are told from those that run",
  async () => {
    const [tag, table] = [randomInt(2 ** 40, 2 ** 41), new ProcessTable()];
    expect(table.areAllZombies(tag)).toBe(false);
    // The shell becomes a program that never waits for its child.
    const script = `prlimit --locks=${tag} cat <&3 & exec cat`;
    const parent = spawn("/bin/sh", ["-c", script], {
      stdio: ["pipe", "ignore", "inherit", "pipe"],
    });
    onTestFinished(() => (parent.stdio.forEach((stream) => stream?.destroy()), table.close()));
    const isReady = () =>
      table.list().some((pid) => tagOf(pid) === tag) &&
      readFileSync(`/proc/${parent.pid}/comm`, "utf8") === "cat\n";
    await vi.waitUntil(isReady, 30_000);
    expect(table.areAllZombies(tag)).toBe(false);
    parent.stdio[3]!.destroy();
    await vi.waitUntil(() => table.areAllZombies(tag), 30_000);
  },
);
