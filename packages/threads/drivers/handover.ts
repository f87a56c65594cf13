import type { Driver } from "@capward/conformance";
import { authorize, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, limited, logged, requireApproval, revocable } from "@capward/runtime";
import type { Approver, LogEntry } from "@capward/runtime";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { attempt, codeOf, type Outcome } from "./handover/attempt.js";
import { WorkerChannel, until } from "./channel/channel.js";
import { only } from "./channel/scope.js";

const JOB = new URL("./handover/job.js", import.meta.url);
const WINDOW = 100_000;

interface Wrapped {
  readonly cap: Cap<"fs">;
  readonly revoke?: (reason: string) => void;
  readonly approvers?: readonly Approver[];
  readonly remaining?: () => number;
  readonly entries?: () => LogEntry[];
  readonly dropped?: () => number;
}

function wrap(kind: string, cap: Cap<"fs">, sink: () => void): Wrapped {
  if (kind === "approval") return requireApproval(cap, { of: 1, need: 1 });
  if (kind === "budget") return limited(cap, { uses: 2 });
  if (kind === "lasting") return expiring(cap, { ms: 3_600_000 });
  if (kind === "brief") return expiring(cap, { ms: 20 });
  if (kind === "log") return logged(cap);
  if (kind === "flood") return logged(cap, { capacity: 2 });
  if (kind === "sink") return logged(cap, { sink });
  return revocable(cap, { keepOpen: kind === "keepOpen" });
}

async function start(initial: Record<string, unknown>) {
  const { kind, depth } = initial["world"] as { kind: string; depth: number };
  const seen = { heard: 0, isSinkBroken: false, attempts: 0, since: Date.now() };
  const root = testRoot();
  const wrapped = wrap(kind, root.grant("fs"), () => {
    seen.heard++;
    if (seen.isSinkBroken) throw new Error("the sink is broken");
  });
  const [cap, other] = [wrapped.cap.within(only("in")), wrapped.cap.within(only("other"))];
  const channel = new WorkerChannel(root.grant("process"), JOB, depth, { cap, other });
  await channel.answer();
  return { ...wrapped, kind, depth, seen, cap, channel };
}

type System = Awaited<ReturnType<typeof start>>;

/** An entry that a worker has sent is in the log at once. One from further down is passed on in time. */
async function use(
  { kind, depth, channel, seen, entries }: System,
  target: string,
): Promise<unknown> {
  seen.attempts++;
  if (depth === 1 && kind !== "sink") {
    const outcome = channel.askBusily("use", target);
    return entries && entries().length !== seen.attempts ? "Unlogged" : outcome;
  }
  const outcome = await channel.ask("use", target);
  if (entries) await until(() => entries().length >= seen.attempts);
  return outcome;
}

async function flood({ channel, entries, dropped }: System): Promise<unknown> {
  channel.askBusily("flood", WINDOW + 2);
  const whenFull = codeOf(channel.askBusily("useInHaste") as Outcome);
  const answer = channel.ask<Outcome>("use", "in");
  // Time for the worker to find the channel still full.
  Atomics.wait(channel.cells, 1, 0, 30);
  const whenRead = codeOf(await answer);
  const kept = entries?.() ?? [];
  const counted = kept.length + (dropped?.() ?? 0);
  const delivered = Number(kept[0]?.target);
  return { tag: "Flooded", value: { counted, delivered, whenFull, whenRead } };
}

function logOf({ kind, entries, seen }: System): string[] {
  return (kind === "flood" ? [] : (entries?.() ?? [])).map(({ code, time }) => {
    if (!(time >= seen.since - 1000)) return "Untimed";
    return code ? refusal(code) : "Allowed";
  });
}

const done = (): string => "Done";

export const walks = 3;

export default {
  start,
  actions: {
    Use: use,
    UseTwice: ({ channel }) => channel.ask("useTwice"),
    UseHere: ({ cap }) => attempt(() => authorize(cap, "fs.read", "in")),
    UseUnheard: ({ channel }) => channel.askBusily("useInHaste"),
    Flood: flood,
    Open: ({ channel }) => channel.ask("open").then(done),
    Close: ({ channel }) => channel.ask("close").then(done),
    async Revoke({ kind, channel, revoke }) {
      revoke?.("enough");
      if (kind !== "keepOpen") await until(async () => (await channel.ask("resource")) !== "open");
      return "Done";
    },
    Approve: ({ approvers }) => (approvers?.[0]?.approve(), "Done"),
    Lapse: ({ channel, remaining }) =>
      until(async () => remaining?.() === 0 && !(await channel.ask("allows"))).then(done),
    BreakSink: ({ seen }) => ((seen.isSinkBroken = true), "Done"),
    Describe: async ({ channel }) => ({ tag: "Named", value: await channel.ask("describe") }),
    Stop: ({ channel }) => channel.worker.terminate().then(done),
  },
  async observe(system) {
    const { kind, channel, remaining, seen } = system;
    const log = logOf(system);
    const left = kind === "budget" ? remaining?.() : 0;
    const resource = system.revoke ? await channel.ask("resource") : "none";
    return { view: { left, resource, log, heard: seen.heard } };
  },
  stop: ({ channel }) => channel.close(),
  outcomes: ["Allowed", "Refused", "Named", "Flooded"],
} satisfies Driver<System>;
