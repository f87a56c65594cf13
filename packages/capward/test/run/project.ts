import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished, test as anyTest, vi } from "vitest";
import { sandbox } from "../../dist/index.js";

vi.setConfig({ testTimeout: 60_000 });

export const BIN = join(import.meta.dirname, "../../bin/capward.js");
export const test = anyTest.skipIf(!sandbox.support().supported);

/** A working directory with these files, beside a home and a directory that no test grants. */
export function project(files: Record<string, string | Uint8Array> = {}) {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "capward-run-")));
  onTestFinished(() => rmSync(top, { recursive: true }));
  const cwd = join(top, "work");
  const all = { "a.txt": "a", "../outside/secret": "secret", "../home/.rc": "rc", ...files };
  for (const [name, content] of Object.entries(all)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content, { mode: 0o755 });
  }
  const env = {
    PATH: process.env.PATH,
    LANG: "C.UTF-8",
    TERM: "dumb",
    HOME: join(top, "home"),
    MINE: "mine",
  };
  const call = (args: string[], input = "") =>
    new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
      const child = execFile(process.execPath, [BIN, ...args], { cwd, env }, (_, stdout, stderr) =>
        resolve({ code: child.exitCode, stdout, stderr }),
      );
      child.stdin!.on("error", () => {}).end(input);
    });
  const sh = (flags: string[], script: string) => call(["run", ...flags, "--", "sh", "-c", script]);
  return { top, cwd, env, call, sh };
}
