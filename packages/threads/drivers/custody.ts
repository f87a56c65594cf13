import { existsSync, readFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import type { Driver } from "@capward/conformance";
import { testRoot } from "@capward/core/testing";
import { expiring, revocable } from "@capward/runtime";
import { HALTED, PID, RESUMED, STARTED } from "./custody/cells.js";
import { WorkerChannel, until } from "./channel/channel.js";
import { signal } from "./channel/serve.js";

const JOB = new URL("./custody/job.js", import.meta.url);
const BRIEF_MS = 100;

interface Setting {
  readonly ending: string;
  readonly leadsGroup: boolean;
  readonly depth: number;
}

function statusOf(pid: number | undefined): string {
  try {
    return readFileSync(`/proc/${pid}/status`, "utf8");
  } catch {
    return "";
  }
}

/** A process with a signal pending has been killed, and has not yet had a turn to die. */
const runs = (pid: number | undefined): boolean =>
  /^State:\s+[^ZX]/m.test(statusOf(pid)) && /^ShdPnd:\s+0+$/m.test(statusOf(pid));

async function start(initial: Record<string, unknown>) {
  const { setting } = initial["world"] as { setting: Setting };
  const granted = testRoot().grant("process");
  // The longest lifetime is more than a timer can hold.
  const base = setting.ending === "lasting" ? expiring(granted, { ms: 2 ** 32 }).cap : granted;
  const { cap, revoke } = revocable(base, { keepOpen: setting.ending === "keepOpen" });
  const handed = setting.ending === "brief" ? granted : revocable(cap).cap;
  const channel = new WorkerChannel(setting.ending === "both" ? cap : granted, JOB, setting.depth, {
    cap: handed,
  });
  await channel.answer();
  const seen = { isRunning: true, isCollected: false, strays: 0, grandchild: NaN };
  channel.worker.once("exit", () => (seen.isRunning = false));
  const pid = (): number => Atomics.load(channel.cells, PID);
  const kill = Reflect.get(process, "kill");
  process.kill = (target, name) => {
    if (Math.abs(target) === pid() && !seen.isCollected) return kill.call(process, target, name);
    seen.strays++;
    return true;
  };
  return { ...setting, channel, revoke, seen, pid, kill };
}

type System = Awaited<ReturnType<typeof start>>;

/** With the clock stopped, the starting thread's timeout does not depend on the load. */
async function patiently(action: () => Promise<unknown>): Promise<void> {
  const bigint = Reflect.get(process.hrtime, "bigint");
  const now = bigint();
  process.hrtime.bigint = () => now;
  try {
    await action();
  } finally {
    process.hrtime.bigint = bigint;
  }
}

const started = ({ channel }: System): unknown => ({
  tag: "Started",
  value: Atomics.load(channel.cells, STARTED),
});

function childOf({ pid, seen, ending }: System): string {
  if (!pid()) return "none";
  if (runs(pid())) return "running";
  // Whether a worker that runs on has collected a killed child yet is a matter of chance.
  return (seen.isCollected || ending === "both") && !statusOf(pid()) ? "collected" : "dead";
}

export const walks = 2;

export function whyNot(): string | undefined {
  return existsSync("/proc/self/status") ? undefined : "it needs Linux's /proc";
}

export default {
  start,
  actions: {
    async Spawn(system) {
      const { channel, leadsGroup, ending, seen, pid } = system;
      const [ms, since] = [ending === "brief" ? BRIEF_MS : undefined, performance.now()];
      seen.grandchild = await channel.ask("spawn", { leadsGroup, ms });
      if (ms) await until(() => !runs(pid()));
      return ms && performance.now() - since < ms ? "KilledEarly" : started(system);
    },
    FailToSpawn: ({ channel }) => channel.ask("failToSpawn").then(() => "Done"),
    async StopMidSpawn(system) {
      const { channel } = system;
      channel.tell("spawnSlowly");
      channel.waitWhile(HALTED, 0);
      await patiently(async () => {
        const stopped = channel.worker.terminate();
        await pause(30);
        signal(channel.cells, RESUMED, 1);
        await stopped;
      });
      return started(system);
    },
    Exit: ({ channel, seen }) => (channel.askBusily("exit"), (seen.isCollected = true), "Done"),
    Block: ({ channel }) => (channel.tell("block"), channel.waitWhile(HALTED, 0), "Done"),
    Stop: ({ channel }) => channel.worker.terminate().then(() => "Done"),
    async Revoke({ revoke, ending, seen }) {
      await patiently(() => (revoke(), until(() => ending !== "both" || !seen.isRunning)));
      return "Done";
    },
  },
  async observe(system) {
    const { seen } = system;
    // Reports that are on their way arrive.
    await pause(2);
    const view = { child: childOf(system), grandchild: runs(seen.grandchild) };
    return { view: { ...view, worker: seen.isRunning, strays: seen.strays } };
  },
  async stop({ channel, pid, kill, revoke, leadsGroup }) {
    process.kill = kill;
    const isOurs = statusOf(pid()).includes(`\nPPid:\t${process.pid}\n`);
    if (isOurs && runs(pid())) process.kill(leadsGroup ? -pid() : pid(), "SIGKILL");
    revoke();
    await channel.close();
  },
  outcomes: ["Done", "Started"],
} satisfies Driver<System>;
