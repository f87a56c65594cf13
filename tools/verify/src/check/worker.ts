import { parentPort, workerData } from "node:worker_threads";
import { findLayout } from "../layout.js";
import type { Job } from "../results.js";
import { runJob } from "./job.js";

const layout = findLayout(String(workerData));
// An exception ends the worker, which is reported as a crash.
parentPort?.on("message", (job: Job) => parentPort?.postMessage(runJob(layout, job)));
