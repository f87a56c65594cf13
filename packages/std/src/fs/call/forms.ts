import type { Cap } from "@capward/core";
import { now, type Task } from "./ambient.js";
import { Call } from "./call.js";

export type Operation = (call: Call, ...args: never[]) => Task<unknown>;
export type Form<Result> = (cap: Cap, ...args: unknown[]) => Result;

export function syncForm(operation: Operation): Form<unknown> {
  return (cap, ...args) => {
    const call = new Call(cap, true);
    try {
      return now(operation(call, ...(args as never[])));
    } finally {
      call.releaseTo(0);
    }
  };
}

/** Runs a task that was started in the promise form. */
export async function settle<T>(task: Task<T>): Promise<T> {
  let step = task.next();
  while (!step.done) {
    let value: unknown;
    try {
      value = await step.value;
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    step = task.next(value);
  }
  return step.value;
}

export function promiseForm(operation: Operation): Form<Promise<unknown>> {
  return (cap, ...args) =>
    new Promise((resolve, reject) => {
      const call = new Call(cap, false);
      let stop: (() => void) | undefined;
      // The caller hears of the end at once. The task runs on to its next step, and cleans up.
      call.onAllowed = () => {
        if (call.ending || !call.use.canEnd) return;
        const ending = (call.ending = new AbortController());
        stop = call.use.onEnd((error) => {
          reject(error);
          ending.abort(error);
        });
      };
      const finish = (deliver: (outcome: unknown) => void) => (outcome: unknown) => {
        call.releaseTo(0);
        // Asking makes a deadline that has just passed take effect, before its timer has run.
        if (stop) call.use.ended();
        stop?.();
        call.stopFollowing?.();
        deliver(outcome);
      };
      settle(operation(call, ...(args as never[]))).then(finish(resolve), finish(reject));
    });
}
