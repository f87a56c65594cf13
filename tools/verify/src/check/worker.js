import { parentPort, workerData } from "node:worker_threads";
import { findLayout } from "../layout.js";
import { checkSpec } from "./spec.js";
const layout = findLayout(String(workerData));
parentPort?.on("message", (entry) => {
    // A rejection ends the worker, which is reported as a crash.
    void checkSpec(layout, entry).then((outcome) => parentPort?.postMessage(outcome));
});
