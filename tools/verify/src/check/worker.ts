import { parentPort, workerData } from "node:worker_threads";
import type { SpecEntry } from "../catalog/catalog.js";
import { findLayout } from "../layout.js";
import { checkSpec } from "./spec.js";

const layout = findLayout(String(workerData));
parentPort?.on("message", (entry: SpecEntry) => parentPort?.postMessage(checkSpec(layout, entry)));
