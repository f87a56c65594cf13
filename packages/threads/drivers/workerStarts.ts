import { once } from "node:events";
import { dirname } from "node:path";
import type { Worker } from "node:worker_threads";
import type { Driver } from "@capward/conformance";
import { defineScope } from "@capward/core";
import { limited } from "@capward/runtime";
import { startWorker, takeCaps } from "@capward/threads";
import { carried } from "../../core/drivers/shared/carried.js";
import { entry } from "../../core/drivers/shared/table.js";
import { WorkerChannel } from "./channel/channel.js";
import { all, JOB, LAUNCHES } from "./workerStarts/launches.js";
import { amongPlugins, PLUGINS } from "./workerStarts/plugins.js";

const TAKER = new URL("./workerStarts/taker.js", import.meta.url);
const besideTheJob = defineScope("process", (file) => dirname(file) === dirname(JOB));

interface Row {
  readonly how: string;
  readonly asked: Set<string>;
}

interface System {
  taker?: WorkerChannel;
  worker?: Worker;
}

async function reportOf(worker: Worker): Promise<string[]> {
  try {
    const [seen] = (await once(worker, "message")) as [string[]];
    return process.env["CAPWARD_SHARED"] ? [...seen, "shares the environment"] : seen;
  } catch (error) {
    const { code, message } = error as Error & { code: string };
    return message.includes('"nobody"') ? [code, "names the maker"] : [code];
  } finally {
    delete process.env["CAPWARD_SHARED"];
  }
}

async function launch(system: System, { how, asked }: Row): Promise<unknown> {
  if (how.startsWith("plugin")) return launchPlugin(system, { how, asked });
  const given = await LAUNCHES[how]?.();
  if (!given) throw new Error(`the driver does not know ${how}`);
  const { cap: budgeted, remaining } = limited(all.within(besideTheJob), { uses: 9 });
  const { thread = budgeted, file = JOB, cap = all, options, questions } = given;
  const workerData = { own: true, questions };
  const error = carried(() => {
    const rest = { caps: { cap }, workerData, ...options };
    system.worker = startWorker(thread as never, file as string, rest as never);
  }, asked);
  return {
    error: { ...error, target: error.target === JOB ? "the job" : error.target },
    seen: new Set(system.worker && (await reportOf(system.worker))),
    charged: 9 - remaining(),
  };
}

function launchPlugin(system: System, { how, asked }: Row): Promise<unknown> {
  return amongPlugins(async () => {
    const { cap, remaining } = limited(all, { uses: 9 });
    const error = carried(() => (system.worker = entry(PLUGINS, how)(cap)), asked);
    const seen = new Set(system.worker && (await reportOf(system.worker)));
    return { error, seen, charged: 9 - remaining() };
  });
}

async function take(system: System, row: Row): Promise<unknown> {
  if (row.how === "outsideWorker")
    return { error: carried(() => takeCaps({}), row.asked), charged: 0, seen: new Set() };
  if (!system.taker) {
    const cap = all.narrow("fs");
    system.taker = new WorkerChannel(all, TAKER, 1, { cap, spare: cap });
    await system.taker.answer();
  }
  return system.taker.ask("take", row);
}

export const walks = 2;

export default {
  start: () => ({}),
  actions: {
    Launch: async (system, row: Row) => ({ tag: "Ended", value: await launch(system, row) }),
    Take: async (system, row: Row) => ({ tag: "Ended", value: await take(system, row) }),
  },
  async stop({ taker, worker }) {
    await Promise.all([taker?.close(), worker?.terminate()]);
  },
  outcomes: ["Ended"],
} satisfies Driver<System>;
