import { once } from "node:events";
import { Worker } from "node:worker_threads";
const WORKERS = 2;
/** Checks specs in worker threads, each of which loads Quint once. */
export async function checkInWorkers(root, entries, done) {
    // Taken from the end: with the large ones first, the workers finish close together.
    const queue = entries.toSorted((a, b) => a.instances.length - b.instances.length);
    async function drain() {
        let worker;
        try {
            for (let entry = queue.pop(); entry; entry = queue.pop()) {
                const start = performance.now();
                let outcome;
                worker ??= new Worker(new URL("../check/worker.js", import.meta.url), {
                    workerData: root,
                    // Evaluation makes little but short-lived garbage.
                    resourceLimits: { maxYoungGenerationSizeMb: 192 },
                });
                try {
                    worker.postMessage(entry);
                    [outcome] = (await once(worker, "message"));
                }
                catch (error) {
                    worker = undefined;
                    outcome = {
                        problems: [`checking crashed: ${error instanceof Error ? error.stack : String(error)}`],
                    };
                }
                done(entry, outcome, (performance.now() - start) / 1000);
            }
        }
        finally {
            await worker?.terminate();
        }
    }
    await Promise.all(Array.from({ length: WORKERS }, drain));
}
