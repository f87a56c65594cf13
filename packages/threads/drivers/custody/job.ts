// Starts children as std does, but never kills one, so that only a thread above can.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { startUse, type Cap } from "@capward/core";
import { startInCustody } from "@capward/core/internal";
import { expiring } from "@capward/runtime";
import { takeCaps } from "@capward/threads";
import { outcomeOf } from "../../../core/drivers/shared/outcome.js";
import { serve, signal } from "../channel/serve.js";
import { HALTED, PID, RESUMED, STARTED } from "./cells.js";

const caps = takeCaps({ cap: "process", thread: "process" });
let child: ChildProcess;

function start(cap: Cap, leadsGroup: boolean, launch: () => ChildProcess): void {
  const use = startUse(cap);
  use.authorize({ permission: "process.spawn" });
  child = startInCustody(use, leadsGroup, launch);
}

/** A group's leader starts a process of its own, and prints that one's number. */
function sleeper(cells: Int32Array, leadsGroup: boolean): ChildProcess {
  const made = leadsGroup
    ? spawn("sh", ["-c", "sleep 60 & echo $!; exec sleep 60"], { detached: true })
    : spawn("sleep", ["60"], { stdio: "ignore" });
  Atomics.store(cells, PID, made.pid ?? 0);
  Atomics.add(cells, STARTED, 1);
  return made;
}

function halt(cells: Int32Array): void {
  signal(cells, HALTED, 1);
  while (Atomics.load(cells, RESUMED) === 0) Atomics.wait(cells, RESUMED, 0);
}

serve(caps, {
  async spawn({ leadsGroup, ms }: { leadsGroup: boolean; ms?: number }, cells) {
    const cap = (): Cap => (ms ? expiring(caps.cap, { ms }).cap : caps.cap);
    // On a busy machine a brief lifetime may be over before its first use.
    while (outcomeOf(() => start(cap(), leadsGroup, () => sleeper(cells, leadsGroup))) !== "Done");
    if (ms || !child.stdout) return undefined;
    return Number(String(await once(child.stdout, "data")));
  },
  async failToSpawn() {
    start(caps.cap, false, () => spawn("/capward/no-such-program"));
    await once(child, "error");
  },
  spawnSlowly(_: never, cells) {
    start(caps.cap, false, () => (halt(cells), sleeper(cells, false)));
    start(caps.cap, false, () => sleeper(cells, false));
  },
  async exit() {
    child.kill();
    await once(child, "exit");
  },
  block: (_: never, cells) => halt(cells),
});
