import { once } from "node:events";
import {
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import type { Driver } from "@capward/conformance";
import { authorize } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, revocable } from "@capward/runtime";
import { startWorker } from "@capward/threads";
import { outcomeOf } from "../../core/drivers/shared/outcome.js";
import type { Answer, Request } from "./workers/job.js";

const JOB = new URL("./workers/job.js", import.meta.url);
/** How long what a revocation ends may take to go. */
const TIMEOUT_MS = 5000;

function start(initial: Record<string, unknown>) {
  const { startedIt, left } = initial["world"] as { startedIt: boolean; left: number };
  const directory = realpathSync(mkdtempSync(join(tmpdir(), "capward-")));
  const file = join(directory, "a");
  writeFileSync(file, "a");

  const controller = new AbortController();
  controller.signal.addEventListener("abort", (event) => event.stopImmediatePropagation());
  const granted = testRoot().grant("fs", "process");
  const { cap: ending, revoke } = revocable(granted, { signal: controller.signal });
  const { cap, remaining } = limited(ending, { uses: left });
  const worker = startWorker(startedIt ? ending : granted, JOB, { caps: { cap } });
  const seen: { isRunning: boolean; pid?: number } = { isRunning: true };
  worker.once("exit", () => (seen.isRunning = false));
  return { startedIt, directory, file, controller, cap, revoke, remaining, worker, seen };
}

type System = ReturnType<typeof start>;

async function ask({ worker, seen }: System, request: Request): Promise<string> {
  worker.postMessage(request);
  const [{ outcome, pid }] = (await once(worker, "message")) as [Answer];
  seen.pid ??= pid;
  return outcome;
}

function orNothing(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** What the kernel says is open. A child that has died and has no thread to collect it is not. */
function openNow({ file, seen }: System): Set<string> {
  const files = readdirSync("/proc/self/fd").map((fd) =>
    orNothing(() => readlinkSync(`/proc/self/fd/${fd}`)),
  );
  const status = orNothing(() => readFileSync(`/proc/${seen.pid}/stat`, "utf8"));
  return new Set([
    ...(files.includes(file) ? ["file"] : []),
    ...(new RegExp(`\\) [^Z] ${process.pid} `).test(status) ? ["child"] : []),
  ]);
}

export default {
  start,
  actions: {
    UseHere: ({ cap }) => outcomeOf(() => authorize(cap, "fs.read"), "Allowed"),
    UseThere: (system) => ask(system, { use: true }),
    Open: (system, kind: string) =>
      ask(system, kind === "file" ? { file: system.file } : { child: true }),
    Stop: ({ worker }) => worker.terminate().then(() => "Done"),
    async Revoke(system, how: string) {
      if (how === "signal") system.controller.abort();
      else system.revoke();
      const isQuiet = (): boolean =>
        openNow(system).size === 0 && !(system.startedIt && system.seen.isRunning);
      for (const end = Date.now() + TIMEOUT_MS; !isQuiet() && Date.now() < end;) await pause(1);
      return "Done";
    },
  },
  observe: (system) => ({
    view: { isRunning: system.seen.isRunning, left: system.remaining(), open: openNow(system) },
  }),
  async stop(system) {
    const { pid } = system.seen;
    if (pid !== undefined && openNow(system).has("child")) process.kill(pid, "SIGKILL");
    system.revoke();
    await system.worker.terminate();
    rmSync(system.directory, { recursive: true });
  },
  outcomes: ["Done", "Allowed", "Revoked", "Exhausted"],
} satisfies Driver<System>;
