import type { Cap } from "@capward/core";
import { now, type Task } from "./ambient.js";
import { Call } from "./call.js";

export type Operation = (call: Call, ...args: never[]) => Task<unknown>;
type Form<Result> = (cap: Cap, ...args: unknown[]) => Result;

export function syncForm(operation: Operation): Form<unknown> {
  return (cap, ...args) => {
    const call = new Call(cap, true);
    try {
      return now(operation(call, ...(args as never[])));
    } finally {
      call.releaseAllBut(0);
    }
  };
}

export function promiseForm(operation: Operation): Form<Promise<unknown>> {
  return async (cap, ...args) => {
    const call = new Call(cap, false);
    try {
      const task = operation(call, ...(args as never[]));
      let step = task.next();
      while (!step.done) {
        step = await step.value.then(
          (value) => task.next(value),
          (error: unknown) => task.throw(error),
        );
      }
      return step.value;
    } finally {
      call.releaseAllBut(0);
    }
  };
}
