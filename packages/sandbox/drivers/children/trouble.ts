import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { createInterface } from "node:readline";
import { bounded } from "./conversation.js";
import { know, living, type Known } from "./processes.js";

const PACKAGE = dirname(createRequire(import.meta.url).resolve("@capward/sandbox/package.json"));
const OWNER = `${PACKAGE}/test/ending/troubled-owner.mjs`;
const PATIENCE_MS = 20_000;

/** Ends a child whose owner, a process of its own, is in trouble, and tells who is left alive. */
export async function endUnder(
  trouble: string,
  isPlain = false,
  lifetime = 1000,
): Promise<{ tag: string; value: Set<string> }> {
  const cwd = mkdtempSync(`${tmpdir()}/capward-trouble-`);
  const args = [OWNER, trouble, String(lifetime), isPlain ? "plain" : ""];
  const env = { PATH: process.env["PATH"], TMPDIR: cwd };
  const owner = spawn(process.execPath, args, { cwd, env, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface(owner.stdout)[Symbol.asyncIterator]();
  const line = async (): Promise<string> => String((await bounded(trouble, lines.next())).value);
  const processes = new Map<string, Known>();
  try {
    const ids = await line();
    // On a busy machine the deadline can come before the stray does.
    if (ids === "ERR_CAP_EXPIRED") return await endUnder(trouble, isPlain, lifetime * 2);
    const [first = "", stray = ""] = ids.split(" ");
    processes.set("first", know(first)).set("stray", know(stray));
    // Below the limit all are taken, so even a descriptor that it frees is of no use to it.
    if (trouble === "Starved") execFileSync("prlimit", [`--pid=${owner.pid}`, "--nofile=3:"]);
    if (trouble === "Dead") owner.kill("SIGKILL");
    else owner.stdin.write("\n");
    if (trouble === "Starved" || trouble === "SweepFails") {
      const said = await line();
      return { tag: said === "closed" ? "Closed" : said, value: living(processes) };
    }
    const limit = performance.now() + lifetime + PATIENCE_MS;
    const isWaiting = (): boolean =>
      isPlain ? living(processes).has("first") : living(processes).size > 0;
    while (isWaiting() && performance.now() < limit) await pause(10);
    return { tag: "Unattended", value: living(processes) };
  } finally {
    const left = living(processes);
    for (const [name, { pid }] of processes) if (left.has(name)) process.kill(pid, "SIGKILL");
    owner.kill("SIGKILL");
    rmSync(cwd, { recursive: true, force: true, maxRetries: 5 });
  }
}
