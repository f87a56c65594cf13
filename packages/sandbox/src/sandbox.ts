import type { Cap } from "@capward/core";
import type { subprocess } from "@capward/std";
import { collect } from "@capward/std/internal";
import { prepare, start } from "./start.js";

export { support } from "./life/support.js";

type Starter = Cap<"process.spawn.confined">;
type AfterCap<Args> = Args extends [cap: unknown, ...rest: infer Rest] ? Rest : never;
type Retyped<Args, Result> = (cap: Starter, ...rest: AfterCap<Args>) => Result;

/** One of `subprocess`'s functions, with each of its overloads, for a capability that only confines. */
type Confined<F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
}
  ? Retyped<A1, R1> & Retyped<A2, R2> & Retyped<A3, R3>
  : never;

/**
 * Starts a program that, with all that it starts, can do what `cap` allows and no more. It throws a
 * refusal. All of its processes are killed when the first exits, or when the capability ends.
 *
 * @example
 * sandbox.spawn(cap, "npm", ["test"], { cwd: "./work" }).stdout.pipe(response);
 */
export const spawn = ((cap: Cap, file: unknown, args?: unknown, options?: unknown) =>
  start(cap, file, args, options)) as Confined<typeof subprocess.spawn>;

/**
 * Runs a confined program to its end and gives its output. It rejects if the program fails.
 *
 * @example
 * const { stdout } = await sandbox.execFile(cap, "sh", ["-c", "npm test"], { cwd: "./work" });
 */
export const execFile = (async (cap: Cap, file: unknown, args?: unknown, options?: unknown) =>
  prepare(collect, cap, file, args, options)) as Confined<typeof subprocess.execFile>;
