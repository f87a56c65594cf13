import type { Z3LowLevel } from "z3-solver";

export type Z3 = Z3LowLevel["Z3"];

let loading: Promise<Z3LowLevel> | undefined;
let queue: Promise<unknown> = Promise.resolve();

/** Lends the process's one Z3, which is loaded at the first call and does one thing at a time. */
export function withZ3<T>(work: (z3: Z3) => Promise<T>): Promise<T> {
  const result = queue.then(async () => {
    loading ??= import("z3-solver").then(({ init }) => init());
    return work((await loading).Z3);
  });
  queue = result.catch(() => undefined);
  return result;
}
