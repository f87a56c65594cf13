// Gives each call to its handler, and the handler's answer to the call. It does not know how calls
// are waited for: a loop feeds it.
import { CapError } from "@capward/core";
import { isPromise } from "@capward/std/internal";
import type { CallTable } from "../calls/row.js";
import { EACCES, EAGAIN, EIO, ENOSYS } from "../kernel/constants.js";
import { numberOf } from "../kernel/numbers.js";
import { Errno, fail } from "../kernel/syscall-unchecked.js";
import type { Caller } from "./caller.js";
import type { Context, Handler } from "./context.js";

/** Calls that may wait for something at once, such as a lookup or the other end of a FIFO. */
const MAX_WAITING = 256;
/** libuv's own error numbers, which mean nothing to a child, lie beyond this. */
const ERRNO_LIMIT = 256;

/** A source of calls. It starts paused, and dispatches nothing while it is. */
export interface Loop {
  pause(): void;
  resume(): void;
}

function failureOf(error: unknown): number {
  if (error instanceof Errno) return -error.number;
  if (error instanceof CapError) return -EACCES;
  const errno = (error as { errno?: unknown } | undefined)?.errno;
  return typeof errno === "number" && errno < 0 && errno > -ERRNO_LIMIT ? errno : -EIO;
}

export class Dispatcher {
  readonly #handlers = new Map<number | undefined, Handler>();
  readonly #loops: Loop[] = [];
  readonly #context: Context;
  #waiting = 0;
  #isHeld = false;

  constructor(table: CallTable, context: Omit<Context, "alone" | "later">) {
    for (const { name, handler } of table.values())
      if (handler) this.#handlers.set(numberOf(name), handler);
    this.#context = {
      ...context,
      later: (work) => {
        if (this.#waiting >= MAX_WAITING) fail(EAGAIN);
        this.#waiting++;
        return work().finally(() => this.#waiting--);
      },
      alone: (work) => {
        this.#hold(true);
        return work().finally(() => this.#hold(false));
      },
    };
    context.signal.addEventListener("abort", () => this.#steerLoops());
  }

  /** Runs the loop whenever calls may be served: not during work done alone, nor after the end. */
  attach(loop: Loop): void {
    this.#loops.push(loop);
    this.#steerLoops();
  }

  #hold(isHeld: boolean): void {
    this.#isHeld = isHeld;
    this.#steerLoops();
  }

  #steerLoops(): void {
    for (const loop of this.#loops)
      if (this.#isHeld || this.#context.signal.aborted) loop.pause();
      else loop.resume();
  }

  /** Tells whether the call has its answer. If not, it waits for the event loop. */
  dispatch(caller: Caller): boolean {
    try {
      const handler = this.#handlers.get(caller.number) ?? fail(ENOSYS);
      const result = handler(caller, this.#context);
      if (isPromise(result)) {
        result.then(
          (answer) => caller.answer(answer),
          (error) => caller.answer(failureOf(error)),
        );
        return false;
      }
      caller.answer(result);
    } catch (error) {
      caller.answer(failureOf(error));
    }
    return true;
  }
}
