// The worker's end of a `WorkerChannel`.
import { workerData, type MessagePort } from "node:worker_threads";
import type { Cap } from "@capward/core";
import { startWorker } from "@capward/threads";

export const ANSWERS = 0;

export interface Setup {
  readonly port: MessagePort;
  readonly cells: Int32Array;
  readonly depth: number;
  readonly job: string;
}

export function signal(cells: Int32Array, cell: number, value: number): void {
  Atomics.store(cells, cell, value);
  Atomics.notify(cells, cell);
}

/** Answers requests, or hands the channel and the capabilities on to a worker of its own. */
export function serve(
  caps: { readonly thread: Cap<"process"> },
  requests: Record<string, (argument: never, cells: Int32Array) => unknown>,
): void {
  const setup = workerData as Setup;
  const { port, cells, depth, job } = setup;
  if (depth > 1) {
    const inner = { ...setup, depth: depth - 1 };
    startWorker(caps.thread, job, { caps, workerData: inner, transferList: [port] });
    return;
  }
  const answer = (value: unknown): void => {
    // Counted after it is sent, so that whoever sees the count finds the answer.
    port.postMessage(value);
    signal(cells, ANSWERS, Atomics.load(cells, ANSWERS) + 1);
  };
  port.on("message", ([name, argument]: [string, never]) => {
    void Promise.resolve(requests[name]?.(argument, cells)).then(answer);
  });
  port.postMessage("ready");
}
