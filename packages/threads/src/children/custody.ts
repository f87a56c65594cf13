// The starting thread's end: it kills the children of a worker, and of the workers below it, when
// their capabilities end. The worker may be busy by then, or gone.
import type { BroadcastChannel, MessagePort } from "node:worker_threads";
import { sharedNow } from "../parcel.js";
import { isRevoked } from "../shared/mirror.js";
import { STARTING, STOPPING, type Report, type Terms, type Ward } from "./ward.js";

/** How long a worker that is being stopped gets to collect the children that were killed. */
const COLLECTING_MS = 250;
/** How long it gets to report a child that it has begun to start. */
const STARTING_MS = 5000;
const MAX_DELAY = 2 ** 31 - 1;

function kill(pid: number, signal: string): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has gone already.
  }
}

export class Custody {
  readonly ward: Ward;
  /** Open until the worker has gone. */
  #channel: BroadcastChannel | undefined;
  readonly #running = new Map<number, Terms>();
  /** Killed, and not yet collected by the worker. */
  readonly #dying = new Set<number>();
  #timer: NodeJS.Timeout | undefined;
  #whenEmpty: (() => void) | undefined;

  constructor() {
    const { BroadcastChannel } = process.getBuiltinModule("node:worker_threads");
    const gate = new Int32Array(new SharedArrayBuffer(8));
    this.ward = { channel: `capward ${crypto.randomUUID()}`, gate };
    this.#channel = new BroadcastChannel(this.ward.channel);
    this.#channel.onmessage = (event) => {
      this.#receive((event as { data: Report }).data);
      this.sweep();
    };
    this.#channel.unref();
  }

  #receive({ pid, terms }: Report): void {
    this.#dying.delete(pid);
    if (terms) this.#running.set(pid, terms);
    else this.#running.delete(pid);
  }

  /** Reads every report first: once a child has been collected, its number may be another's. */
  #catchUp(): void {
    const { receiveMessageOnPort } = process.getBuiltinModule("node:worker_threads");
    const port = this.#channel as unknown as MessagePort | undefined;
    if (!port) return;
    for (let next; (next = receiveMessageOnPort(port));) this.#receive(next.message as Report);
  }

  /** Kills each child whose capability has ended. */
  sweep(): void {
    this.#catchUp();
    const now = sharedNow();
    let next = Infinity;
    for (const [pid, { leadsGroup, signal, mirrors, deadline }] of this.#running) {
      if (deadline > now && !mirrors.some(isRevoked)) {
        next = Math.min(next, deadline);
        continue;
      }
      kill(leadsGroup ? -pid : pid, signal);
      this.#running.delete(pid);
      this.#dying.add(pid);
    }
    clearTimeout(this.#timer);
    if (next < Infinity)
      this.#timer = setTimeout(() => this.sweep(), Math.min(next - now + 1, MAX_DELAY)).unref();
    const done = this.#whenEmpty;
    if (!done || this.#running.size > 0) return;
    this.#whenEmpty = undefined;
    done();
  }

  /** Lets the worker start no more children. Gives a promise if it cannot be terminated at once. */
  close(): Promise<void> | undefined {
    if (!this.#channel) return undefined;
    Atomics.store(this.ward.gate, STOPPING, 1);
    const isStarting = this.#isStarting();
    this.#catchUp();
    return isStarting || this.#running.size + this.#dying.size > 0 ? this.#settle() : undefined;
  }

  #isStarting(): boolean {
    return Atomics.load(this.ward.gate, STARTING) > 0;
  }

  /** A child that its thread has not collected stays in the process table until this process ends. */
  async #settle(): Promise<void> {
    const waitWhile = async (isBusy: () => boolean, ms: number): Promise<void> => {
      const end = sharedNow() + ms;
      do await new Promise((resolve) => setTimeout(resolve, 1));
      while (this.#channel && isBusy() && sharedNow() < end);
    };
    await waitWhile(() => this.#isStarting(), STARTING_MS);
    await waitWhile(() => (this.sweep(), this.#dying.size > 0), COLLECTING_MS);
  }

  /** For when the worker has gone. Calls `done` once none of its children is left to watch. */
  release(done: () => void): void {
    this.#catchUp();
    this.#channel?.close();
    this.#channel = undefined;
    this.sweep();
    // Elsewhere the number of an uncollected child is given to no other process.
    if (process.platform === "win32") this.#running.clear();
    this.#whenEmpty = done;
    this.sweep();
  }
}
