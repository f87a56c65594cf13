// Carries a worker's attempts to the log in the thread that started it.
import type { MessagePort } from "node:worker_threads";
import type { Attempt, Restriction } from "@capward/core";
import type { LogInlet } from "@capward/core/unchecked";

/** Entries that may be on their way at once. */
const WINDOW = 100_000;
/** How long a use waits for the log's thread before it is refused. */
const TIMEOUT_MS = 5000;

const PENDING = 0;
const LOST = 1;
/** The number of the latest question that the sink accepted, or its negative. */
const ANSWER = 2;

export interface LogChannel {
  readonly port: MessagePort;
  readonly memory: SharedArrayBuffer;
  readonly hasSink: boolean;
}

interface Message {
  readonly attempt: Attempt;
  readonly time: number;
  /** Present when the worker waits for the sink. */
  readonly question?: number;
}

/** The log's end. Call `close` when the worker has exited. */
export function openChannel(inlet: LogInlet): { channel: LogChannel; close: () => void } {
  const { MessageChannel, receiveMessageOnPort } = process.getBuiltinModule("node:worker_threads");
  const { port1: port, port2 } = new MessageChannel();
  const memory = new SharedArrayBuffer(12);
  const cells = new Int32Array(memory);

  const receive = ({ attempt, time, question }: Message): void => {
    if (question === undefined) {
      inlet.record(attempt, time);
      if (Atomics.sub(cells, PENDING, 1) >= WINDOW) Atomics.notify(cells, PENDING);
      return;
    }
    let answer = question;
    try {
      inlet.announce?.(attempt, time);
    } catch {
      answer = -question;
    }
    Atomics.store(cells, ANSWER, answer);
    Atomics.notify(cells, ANSWER);
  };
  // Only what has arrived so far: a busy worker must not hold the reader here.
  const drain = (): void => {
    const goal = Atomics.load(cells, PENDING);
    for (let taken = 0; taken < goal;) {
      const message = receiveMessageOnPort(port)?.message as Message | undefined;
      if (!message) break;
      if (message.question === undefined) taken++;
      receive(message);
    }
    inlet.lose(Atomics.exchange(cells, LOST, 0));
  };

  port.on("message", receive).unref();
  inlet.sources.add(drain);
  const close = (): void => {
    drain();
    inlet.sources.delete(drain);
    port.close();
  };
  return { channel: { port: port2, memory, hasSink: inlet.announce !== undefined }, close };
}

function waitUntil(cells: Int32Array, index: number, isReady: (value: number) => boolean): number {
  const deadline = performance.now() + TIMEOUT_MS;
  for (;;) {
    const value = Atomics.load(cells, index);
    if (isReady(value)) return value;
    if (Atomics.wait(cells, index, value, deadline - performance.now()) === "timed-out") {
      throw new Error(`The log's thread did not answer within ${TIMEOUT_MS} ms.`);
    }
  }
}

/** The worker's end. It is an inlet too, for the workers that this one starts. */
export function reporting({
  port,
  memory,
  hasSink,
}: LogChannel): Pick<Restriction, "announce" | "record" | "portable"> {
  const cells = new Int32Array(memory);
  let asked = 0;
  const announce = (attempt: Attempt, time: number): void => {
    if (Atomics.load(cells, PENDING) >= WINDOW)
      waitUntil(cells, PENDING, (pending) => pending < WINDOW);
    if (!hasSink) return;
    const question = (asked = (asked % 2 ** 30) + 1);
    port.postMessage({ attempt, time, question } satisfies Message);
    if (waitUntil(cells, ANSWER, (answer) => Math.abs(answer) === question) < 0) {
      throw new Error("The log's sink threw.");
    }
  };
  const lose = (count: number): void => void Atomics.add(cells, LOST, count);
  const record = (attempt: Attempt, time: number): void => {
    // An allowed use has waited for room. A refusal is not worth blocking for.
    if (attempt.code && Atomics.load(cells, PENDING) >= WINDOW) return lose(1);
    Atomics.add(cells, PENDING, 1);
    port.postMessage({ attempt, time } satisfies Message);
  };
  return {
    announce: (attempt) => announce(attempt, Date.now()),
    record: (attempt) => record(attempt, Date.now()),
    // A nested worker asks first even without a sink, so that it too waits for room.
    portable: { kind: "log", announce, record, lose, sources: new Set() },
  };
}
