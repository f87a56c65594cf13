// A channel from a driver to its innermost worker, on which the driver can also wait without yielding.
import { once } from "node:events";
import { MessageChannel, receiveMessageOnPort, type Worker } from "node:worker_threads";
import type { Cap } from "@capward/core";
import { startWorker } from "@capward/threads";
import { ANSWERS, type Setup } from "./serve.js";

const TIMEOUT_MS = 20_000;

export class WorkerChannel {
  readonly worker: Worker;
  /** Cells for a job's own signals, after `ANSWERS`. */
  readonly cells = new Int32Array(new SharedArrayBuffer(32));
  readonly #port;
  readonly #failure: Promise<never>;

  constructor(thread: Cap<"process">, job: URL, depth: number, caps: Record<string, Cap>) {
    const { port1, port2: port } = new MessageChannel();
    this.#port = port1;
    const workerData: Setup = { port, cells: this.cells, depth, job: job.href };
    this.worker = startWorker(thread, job, {
      caps: { ...caps, thread },
      workerData,
      transferList: [port],
    });
    this.#failure = new Promise((_, reject) => this.worker.on("error", reject));
    this.#failure.catch(() => undefined);
  }

  /** The next answer. The first says that the worker is ready. */
  async answer<T>(): Promise<T> {
    const [answer] = await Promise.race([once(this.#port, "message"), this.#failure]);
    return answer as T;
  }

  tell(name: string, argument?: unknown): void {
    this.#port.postMessage([name, argument]);
  }

  ask<T>(name: string, argument?: unknown): Promise<T> {
    this.tell(name, argument);
    return this.answer();
  }

  /** This thread's event loop does not turn meanwhile. */
  askBusily(name: string, argument?: unknown): unknown {
    this.tell(name, argument);
    for (;;) {
      const before = Atomics.load(this.cells, ANSWERS);
      const received = receiveMessageOnPort(this.#port);
      if (received) return received.message;
      this.waitWhile(ANSWERS, before);
    }
  }

  waitWhile(cell: number, value: number): void {
    while (Atomics.load(this.cells, cell) === value)
      if (Atomics.wait(this.cells, cell, value, TIMEOUT_MS) === "timed-out")
        throw new Error("the worker gave no sign");
  }

  async close(): Promise<void> {
    await this.worker.terminate();
    this.#port.close();
  }
}

/** Gives up in the end, so that the comparison with the spec says what is wrong. */
export async function until(isDone: () => boolean | Promise<boolean>): Promise<void> {
  for (const end = Date.now() + TIMEOUT_MS; !(await isDone()) && Date.now() < end;)
    await new Promise((resolve) => setTimeout(resolve, 5));
}
