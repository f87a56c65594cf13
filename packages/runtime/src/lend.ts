import type { Cap, Permission } from "@capward/core";
import { checkFunction } from "./arguments.js";
import { revocable, type Revocable } from "./revocable.js";

const OVER = "it was lent for one call, which is over";
const RETURNED = `${OVER}: lend's callback returned no promise. Return one that covers the work, or use revocable`;
const SETTLED = `${OVER}: the promise of lend's callback has settled. Await all the work there, or use revocable`;
const THREW = `${OVER}: lend's callback threw`;

type Lent<R> = R extends PromiseLike<unknown> ? Promise<Awaited<R>> : R;

/**
 * Calls `fn` with a capability that ends when `fn` returns or throws, or when its promise settles.
 *
 * @example
 * const page = await lend(files, (cap) => plugin.render(cap));
 */
export function lend<P extends Permission, R>(cap: Cap<P>, fn: (cap: Cap<P>) => R): Lent<R> {
  let loan: Revocable<P> | undefined;
  const end = (why: string): void => loan?.revoke(why);
  checkFunction("fn", fn);
  try {
    loan = revocable(cap);
    const result = fn(loan.cap);
    if (typeof (result as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function") {
      return endAfter(result, end) as Lent<R>;
    }
    end(RETURNED);
    return result as Lent<R>;
  } catch (error) {
    end(THREW);
    // The caller of an async function expects a rejection, also for a forged capability.
    if (Reflect.get(fn, Symbol.toStringTag) === "AsyncFunction")
      return Promise.reject(error) as Lent<R>;
    throw error;
  }
}

// `await` does not call a `then` that the borrower has put on its promise.
async function endAfter(result: unknown, end: (why: string) => void): Promise<unknown> {
  try {
    return await result;
  } finally {
    end(SETTLED);
  }
}
