// `std` takes the global `fetch` as it loads, so each run has a thread of its own.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Driver } from "@capward/conformance";
import { bounded } from "./net/loopback.js";
import type { Order } from "./transports/job.js";

async function ask(worker: Worker, order: Order): Promise<unknown> {
  worker.postMessage(order);
  return (await bounded("an answer", once(worker, "message")))[0];
}

export const walks = 4;

export default {
  start: (initial) =>
    new Worker(new URL("transports/job.js", import.meta.url), {
      workerData: (initial as { transport: string }).transport,
    }),
  actions: {
    Fetch: (worker, { cap, chain }: Omit<Order, "status">, pick) =>
      ask(worker, { cap, chain, status: pick(["302", "301", "303", "307", "308"]) }),
    Download: (worker, cap: Order["cap"]) => ask(worker, { cap }),
  },
  stop: async (worker) => {
    await worker.terminate();
  },
  outcomes: ["Allowed", "OutOfScope", "Unsupported", "Revoked"],
} satisfies Driver<Worker>;
