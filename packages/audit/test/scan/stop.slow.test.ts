import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { write } from "../write.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const top = mkdtempSync(join(tmpdir(), "capward-"));
afterAll(() => rmSync(top, { recursive: true }));

// One file that keeps a helper busy for many seconds, in which it neither reads nor writes a pipe.
const text = "o = { ...o, k: f }; o.p();\n".repeat(400_000);
write(top, { "package.json": { name: "app" }, "a.js": `let o;${text}` });

/** The state of a process, and the processor time that it has used, in ticks of 10 ms. */
function stat(pid) {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
    return { isAlive: !/[ZX]/.test(fields[0]), ticks: Number(fields[11]) + Number(fields[12]) };
  } catch {
    return { isAlive: false, ticks: 0 };
  }
}

const WAIT = { timeout: 60_000, interval: 20 };

async function expectNothingLeft(args, stop) {
  const parent = spawn(process.execPath, args, { stdio: ["pipe", "ignore", "ignore"] });
  let helpers = [];
  onTestFinished(() => {
    parent.kill("SIGKILL");
    for (const pid of helpers) if (stat(pid).isAlive) process.kill(pid, "SIGKILL");
  });
  await vi.waitUntil(() => {
    const list = readFileSync(`/proc/${parent.pid}/task/${parent.pid}/children`, "utf8");
    helpers = list.split(" ").filter(Boolean).map(Number);
    return helpers.some((pid) => stat(pid).ticks > 50);
  }, WAIT);
  stop(parent);
  await once(parent, "exit");
  // Judged by the helper's own processor time, which a busy machine does not stretch.
  const total = () => helpers.reduce((sum, pid) => sum + stat(pid).ticks, 0);
  const most = total() + 100;
  await vi.waitUntil(() => total() > most || !helpers.some((pid) => stat(pid).isAlive), WAIT);
  expect(helpers.filter((pid) => stat(pid).isAlive)).toEqual([]);
}

describe.runIf(process.platform === "linux")("no helper process is left", () => {
  test.each(["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])("after the command gets %s", (signal) =>
    expectNothingLeft([here("../../bin/capward-audit.js"), "audit", top], (parent) =>
      parent.kill(signal),
    ),
  );

  test.each(["throw new Error()", "process.exit()"])("after a caller of audit() does %s", (end) => {
    const program = `
      process.stdin.on("data", () => { ${end} });
      import(${JSON.stringify(here("../../dist/index.js"))}).then(({ audit }) => audit(${JSON.stringify(top)}));`;
    return expectNothingLeft(["--eval", program], (parent) => parent.stdin.write("stop"));
  });
});
