import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Job, Outcome } from "../results.js";

const WORKERS = 2;

/** Runs jobs in worker threads, each of which loads Quint once, and calls each job's listener. */
export async function checkInWorkers(
  root: string,
  jobs: ReadonlyMap<Job, (outcome: Outcome, seconds: number) => void>,
): Promise<void> {
  // Taken from the end: with the large ones first, the workers finish close together.
  const queue = [...jobs].sort(([a], [b]) => a.entry.instances.length - b.entry.instances.length);
  async function drain(): Promise<void> {
    let worker: Worker | undefined;
    try {
      for (let next = queue.pop(); next; next = queue.pop()) {
        const [job, done] = next;
        const start = performance.now();
        let outcome: Outcome;
        worker ??= new Worker(new URL("../check/worker.js", import.meta.url), {
          workerData: root,
          // Evaluation makes little but short-lived garbage.
          resourceLimits: { maxYoungGenerationSizeMb: 192 },
        });
        try {
          worker.postMessage(job);
          [outcome] = (await once(worker, "message")) as [Outcome];
        } catch (error) {
          worker = undefined;
          outcome = {
            problems: [`checking crashed: ${error instanceof Error ? error.stack : String(error)}`],
          };
        }
        done(outcome, (performance.now() - start) / 1000);
      }
    } finally {
      await worker?.terminate();
    }
  }
  await Promise.all(Array.from({ length: WORKERS }, drain));
}
