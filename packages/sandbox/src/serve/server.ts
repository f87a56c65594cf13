// Answers a sandbox's calls on the owner's event loop, where its capability lives. A call that gets
// no answer waits, and once the listener is closed every call fails. Neither allows anything.
import { CapError } from "@capward/core";
import { isPromise } from "@capward/std/internal";
import { Pacer } from "../files/listing.js";
import { EACCES, EAGAIN, EIO, ENOSYS, POLLHUP, POLLIN } from "../kernel/constants.js";
import { numberOf, type Syscall } from "../kernel/numbers.js";
import { attempt, close, Errno, fail, pending, watch } from "../kernel/syscall-unchecked.js";
import { Caller, type Answer, type Listener } from "./caller.js";
import type { Context, Handler, Handlers } from "./context.js";

/** Calls that may wait for something at once, such as a lookup or the other end of a FIFO. */
const MAX_WAITING = 256;
const SET_FLAGS = 0x40082104;
const WAKE_ON_SAME_CORE = 1;

function failureOf(error: unknown): number {
  if (error instanceof Errno) return -error.number;
  if (error instanceof CapError) return -EACCES;
  const errno = (error as { errno?: unknown } | undefined)?.errno;
  return typeof errno === "number" && errno < 0 && errno > -256 ? errno : -EIO;
}

export class Server {
  readonly #listener: Listener;
  readonly #handlers = new Map<number | undefined, Handler>();
  readonly #context: Context;
  #unwatch: (() => void) | undefined;
  #waiting = 0;

  constructor(fd: number, handlers: Handlers, context: Omit<Context, "alone" | "later">) {
    this.#listener = { fd };
    for (const [name, handler] of Object.entries(handlers))
      this.#handlers.set(numberOf(name as Syscall), handler);
    this.#context = {
      ...context,
      later: (work) => {
        if (this.#waiting >= MAX_WAITING) fail(EAGAIN);
        this.#waiting++;
        return work().finally(() => this.#waiting--);
      },
      alone: (work) => {
        this.#pause();
        return work().finally(() => this.#resume());
      },
    };
    attempt("ioctl", fd, SET_FLAGS, WAKE_ON_SAME_CORE);
    this.#resume();
  }

  #resume(): void {
    if (this.#context.signal.aborted) return;
    this.#unwatch ??= watch(this.#listener.fd, "readable", () => this.#serve());
  }

  #pause(): void {
    this.#unwatch?.();
    this.#unwatch = undefined;
  }

  #serve(): void {
    for (const pacer = new Pacer(); this.#unwatch && !pacer.isDue;) {
      const events = pending(this.#listener.fd);
      if (events & POLLHUP) this.#pause();
      if (!(events & POLLIN)) return;
      const caller = Caller.receive(this.#listener);
      if (caller) this.#handle(caller);
    }
  }

  #handle(caller: Caller): void {
    const answer = (result: Answer): void => caller.answer(result);
    try {
      const handler = this.#handlers.get(caller.number) ?? fail(ENOSYS);
      const result = handler(caller, this.#context);
      if (isPromise(result)) result.then(answer, (error) => answer(failureOf(error)));
      else answer(result);
    } catch (error) {
      answer(failureOf(error));
    }
  }

  /** Whether every process of the sandbox has exited. */
  get hasNoProcesses(): boolean {
    return (pending(this.#listener.fd) & POLLHUP) !== 0;
  }

  /** Answers no more calls. They wait until their processes are killed. */
  stop(): void {
    this.#pause();
  }

  close(): void {
    this.#pause();
    close(this.#listener.fd);
    this.#listener.fd = -1;
  }
}
