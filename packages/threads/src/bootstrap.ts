// The first file of every worker that `startWorker` makes. It takes this thread's root before the
// user's code can, and then loads that code.
import { syncBuiltinESMExports } from "node:module";
import { fileURLToPath } from "node:url";
import threads from "node:worker_threads";
import { claimRoot } from "@capward/core";
import type { Handover } from "./parcel.js";
import { deliver } from "./take.js";
import { unpack } from "./unpack.js";

const { parcel, entry, workerData } = threads.workerData as Handover;
// The parcel holds shared memory, which the user's code must not reach.
Object.assign(threads, { workerData });
syncBuiltinESMExports();
process.argv[1] = fileURLToPath(entry);

const root = claimRoot();
const base = root.grant("*");
root.seal();
deliver(await unpack(base, parcel));
await import(entry);
