import { existsSync, readFileSync } from "node:fs";
import type { Driver } from "@capward/conformance";
import { authorize, restrict, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited } from "@capward/runtime";
import { outcomeOf } from "../../core/drivers/shared/outcome.js";
import { WorkerChannel } from "./channel/channel.js";
import { signal } from "./channel/serve.js";
import { GIVE_BACK, HOLDS, KEEP, ORDER, PROGRESS } from "./sharedBudget/cells.js";

const JOB = new URL("./sharedBudget/job.js", import.meta.url);
const STATUS = "/proc/thread-self/status";

/** How often this thread has gone to sleep. Unlike a clock, that does not depend on the load. */
const sleeps = (): number =>
  Number(/^voluntary_ctxt_switches:\s*(\d+)/m.exec(readFileSync(STATUS, "utf8"))?.[1]);

function use(cap: Cap<"fs">): string {
  const before = sleeps();
  const outcome = outcomeOf(() => authorize(cap, "fs"), "Allowed");
  // A wait is a hundred sleeps of a millisecond.
  return sleeps() - before > 30 ? `${outcome}AfterWaiting` : outcome;
}

/** Runs `action` while this thread has a use set aside, and then gives that use back. */
function midUse<T>(cap: Cap<"fs">, action: () => T): T {
  const results: T[] = [];
  const announce = (): void => {
    results.push(action());
    throw new Error("given back");
  };
  outcomeOf(() => authorize(restrict(cap, { name: "slow", announce }).cap, "fs"));
  return results[0] as T;
}

async function start(initial: Record<string, unknown>) {
  const { handed, left } = initial["world"] as { handed: string; left: number };
  const root = testRoot();
  const { cap } = limited(root.grant("fs"), { uses: left });
  const hand = (): WorkerChannel => new WorkerChannel(root.grant("process"), JOB, 1, { cap });
  // A use that is settled before the budget is shared must leave no trace.
  midUse(cap, () => undefined);
  const channel = handed === "midUse" ? midUse(cap, hand) : hand();
  if (handed === "again") await hand().close();
  await channel.answer();
  return { cap, channel };
}

type System = Awaited<ReturnType<typeof start>>;

export const walks = 3;

export function whyNot(): string | undefined {
  return existsSync(STATUS) ? undefined : "it needs Linux's /proc";
}

export default {
  start,
  actions: {
    Hold({ channel }) {
      channel.cells.fill(0, ORDER, PROGRESS + 1);
      channel.tell("hold");
      channel.waitWhile(PROGRESS, 0);
      return Atomics.load(channel.cells, PROGRESS) === HOLDS ? "Done" : channel.answer();
    },
    async Release({ channel }, keep: boolean) {
      signal(channel.cells, ORDER, keep ? KEEP : GIVE_BACK);
      const outcome = await channel.answer();
      return outcome === (keep ? "Done" : "Unapproved") ? "Done" : outcome;
    },
    Use: ({ cap }) => use(cap),
    UseWithin: ({ cap }) => midUse(cap, () => use(cap)),
  },
  stop: ({ channel }) => channel.close(),
  outcomes: ["Allowed", "Exhausted", "ExhaustedAfterWaiting"],
} satisfies Driver<System>;
