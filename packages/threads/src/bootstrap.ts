// The first file of every worker that `startWorker` makes. It takes this thread's root before the
// user's code can, and then loads that code. In a bundle, `first-file/bundled.ts` stands in.
import { statSync } from "node:fs";
import Module, { syncBuiltinESMExports } from "node:module";
import { fileURLToPath } from "node:url";
import threads from "node:worker_threads";
import { STD_RECIPES } from "@capward/std/internal";
import { reportChildrenTo } from "./children/report.js";
import type { Handover } from "./parcel.js";
import { deliver } from "./take.js";
import { claimBase, unpack } from "./unpack.js";

const { parcel, entry, wards, workerData } = threads.workerData as Handover;
// The parcel holds shared memory, which the user's code must not reach.
Object.assign(threads, { workerData });
syncBuiltinESMExports();
const path = (process.argv[1] = fileURLToPath(entry));
reportChildrenTo(wards);

const base = claimBase();
// The imports stand here, in the one file that no bundler reads: webpack warns of a computed name.
const modules = new Map<string, Record<string, unknown>>();
for (const { module } of [...parcel.values()].flat().flatMap(({ scopes }) => scopes))
  if (module !== STD_RECIPES) modules.set(module, await import(module));
deliver(unpack(base, parcel, modules));
// `runMain` makes the file the main module, as Node does. For a name that is no file it would try
// others, which no scope has judged, so that case is left to fail.
if (statSync(path, { throwIfNoEntry: false })?.isFile()) Module.runMain(path);
else await import(entry);
