import { CapError } from "@capward/core";
import { isThenable } from "../thenable.js";

/** What a callback returned, with any thenable turned into a real promise. */
export type Settled<R> = R extends PromiseLike<infer Value> ? Promise<Value> : R;

async function endAfter(result: PromiseLike<unknown>, end: () => void): Promise<unknown> {
  try {
    return await result;
  } finally {
    end();
  }
}

/** Calls `end` once `callback` has returned or thrown, or the promise that it gave has settled. */
export function during<Lent, R>(
  lent: Lent,
  callback: (lent: Lent) => R,
  end: () => void,
): Settled<R> {
  let isPending = false;
  try {
    if (typeof callback !== "function") throw CapError.argument("callback", "a function", callback);
    const result = callback(lent);
    if (!isThenable(result)) return result as Settled<R>;
    isPending = true;
    return endAfter(result, end) as Settled<R>;
  } finally {
    if (!isPending) end();
  }
}
