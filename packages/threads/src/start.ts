import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Worker, WorkerOptions } from "node:worker_threads";
import { CapError, type Cap } from "@capward/core";
import { startRefundable } from "@capward/core/unchecked";
import { firstFile } from "#first-file";
import { isUrl } from "@capward/std/internal";
import { admit, advising } from "./admit.js";
import { Custody } from "./children/custody.js";
import { wardsAbove } from "./children/report.js";
import { Packing } from "./pack.js";
import { VERSION, type Handover } from "./parcel.js";

function pathOf(file: unknown): string {
  if (isUrl(file) && file.protocol === "file:") return fileURLToPath(file);
  if (typeof file === "string" && file)
    return file.startsWith("file:") ? fileURLToPath(file) : resolve(file);
  throw CapError.argument("file", "a path or a file URL", file);
}

/**
 * Starts a worker and hands it `caps`, with their scopes and restrictions. The other options are
 * Node's. The worker cannot claim a root, and stops when `cap` is revoked or expires.
 *
 * @example
 * const worker = startWorker(threads, new URL("./job.js", import.meta.url), { caps: { data } });
 */
export function startWorker(
  cap: Cap<"process.thread">,
  file: string | URL,
  options: Omit<WorkerOptions, "eval"> & { readonly caps?: Readonly<Record<string, Cap>> } = {},
): Worker {
  const {
    caps = {},
    workerData,
    transferList = [],
    ...rest
  }: WorkerOptions & typeof options = options;
  const target = pathOf(file);
  if (rest.eval)
    throw CapError.argument("eval", "left out: a worker starts from a file", rest.eval);
  if (typeof caps !== "object" || caps === null)
    throw CapError.argument("caps", "an object of capabilities", caps);

  const written = typeof file === "string" ? file : target;
  const { use, giveBack } = startRefundable(cap);
  advising(cap, () => use.require("process.thread", written));
  if ("deno" in process.versions) {
    // There the worker's code would find the parcel, with its shared memory, in `workerData`.
    const message = "Capabilities cannot be handed to a worker in Deno, so it was not started.";
    throw new CapError("ERR_CAP_UNSUPPORTED", message, {
      permission: "process.thread",
      target: written,
    });
  }
  const custody = new Custody();
  const packing = new Packing(() => custody.sweep());
  const release = (): void => {
    packing.closeLogs();
    custody.release(() => packing.release());
  };
  let worker: Worker;
  try {
    const parcel = packing.pack(Object.entries(caps));
    // Node's flags, given directly or in the environment, can load a file that no scope has judged.
    if (typeof rest.env === "object" && rest.env !== null) rest.env = { ...rest.env };
    const unscoped = rest.execArgv !== undefined || "NODE_OPTIONS" in Object(rest.env);
    const path = admit(cap, use, { target, written, unscoped });
    const wards = [...wardsAbove(), custody.ward];
    const entry = pathToFileURL(path).href;
    const handover: Handover = { version: VERSION, parcel, entry, wards, workerData };
    const threads = process.getBuiltinModule("node:worker_threads");
    worker = new threads.Worker(firstFile(), {
      ...rest,
      workerData: handover,
      transferList: [...transferList, ...packing.ports],
    });
  } catch (error) {
    release();
    // The system had no thread to give.
    if ((error as { code?: unknown } | undefined)?.code === "ERR_WORKER_INIT_FAILED") giveBack?.();
    throw error;
  }
  const terminate = terminator(worker, custody);
  Object.defineProperty(worker, "terminate", {
    value: terminate,
    writable: true,
    configurable: true,
  });
  const stop = use.onEnd(() => void terminate());
  return worker.once("exit", () => {
    stop();
    release();
  });
}

/** Node's `terminate`, held back while that would leave a child process behind. */
function terminator(worker: Worker, custody: Custody): Worker["terminate"] {
  const terminate = worker.terminate.bind(worker);
  return (...args) => {
    const settled = custody.close();
    if (!settled) return terminate(...args);
    // The worker sees its children die meanwhile. What it throws at that must not end this thread.
    worker.on("error", () => undefined);
    const exited = new Promise<number>((resolve) => worker.once("exit", resolve));
    return Promise.race([exited, settled.then(() => terminate(...args))]);
  };
}
