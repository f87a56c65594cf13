import type * as node from "node:child_process";
import type { Cap } from "@capward/core";
import { isOutOfDescriptors } from "../libraries/ambient-shortage.js";
import { collect } from "./collect.js";
import { launch, launchSync } from "./launch-unchecked.js";
import { plan, SYNCHRONOUS, type Plan } from "./plan.js";
import { unstarted, unstartedSync } from "./room-unchecked.js";

type Spawner = Cap<"process.spawn">;

/** The options may stand in place of the arguments. */
type Rest<Options> = [args: readonly string[] | undefined, options: Options] | [options: Options];
type OptionalRest<Options> = [args?: readonly string[]] | Rest<Options | undefined>;
type AsText = { encoding: BufferEncoding };
type AsBytes = { encoding?: "buffer" | null };
type Output<T> = Promise<{ stdout: T; stderr: T }>;

/**
 * Starts a program. It throws a refusal. The child is killed when the capability ends.
 *
 * @example
 * subprocess.spawn(cap, "git", ["log"]).stdout.pipe(response);
 */
export function spawn(
  cap: Spawner,
  file: string,
  ...rest: OptionalRest<node.SpawnOptionsWithoutStdio>
): node.ChildProcessWithoutNullStreams;
export function spawn(
  cap: Spawner,
  file: string,
  ...rest: OptionalRest<node.SpawnOptions>
): node.ChildProcess;
export function spawn(cap: Spawner, file: string, args?: unknown, options?: unknown): unknown {
  let allowed: Plan;
  try {
    allowed = plan(cap, file, args, options);
  } catch (error) {
    if (isOutOfDescriptors(error)) return unstarted(error);
    throw error;
  }
  return launch(allowed);
}

/**
 * Runs a program to its end and gives its output. It rejects if the program fails.
 *
 * @example
 * const { stdout } = await subprocess.execFile(cap, "git", ["status", "--short"]);
 */
export function execFile(
  cap: Spawner,
  file: string,
  ...rest: OptionalRest<node.ExecFileOptions & Partial<AsText>>
): Output<string>;
export function execFile(
  cap: Spawner,
  file: string,
  ...rest: Rest<node.ExecFileOptions & Required<AsBytes>>
): Output<Buffer>;
export function execFile(
  cap: Spawner,
  file: string,
  ...rest: OptionalRest<node.ExecFileOptions>
): Output<string | Buffer>;
export async function execFile(
  cap: Spawner,
  file: string,
  args?: unknown,
  options?: unknown,
): Output<string | Buffer> {
  return collect(plan(cap, file, args, options));
}

/**
 * Node's `spawnSync`. It throws a refusal.
 *
 * @example
 * const isClean = subprocess.spawnSync(cap, "git", ["diff", "--quiet"]).status === 0;
 */
export function spawnSync(
  cap: Spawner,
  file: string,
  ...rest: Rest<node.SpawnSyncOptions & AsText>
): node.SpawnSyncReturns<string>;
export function spawnSync(
  cap: Spawner,
  file: string,
  ...rest: OptionalRest<node.SpawnSyncOptions & AsBytes>
): node.SpawnSyncReturns<Buffer>;
export function spawnSync(
  cap: Spawner,
  file: string,
  ...rest: OptionalRest<node.SpawnSyncOptions>
): node.SpawnSyncReturns<string | Buffer>;
export function spawnSync(cap: Spawner, file: string, args?: unknown, options?: unknown): unknown {
  let allowed: Plan;
  try {
    allowed = plan(cap, file, args, options, SYNCHRONOUS);
  } catch (error) {
    if (isOutOfDescriptors(error)) return unstartedSync(error);
    throw error;
  }
  return launchSync("spawnSync", allowed);
}

/**
 * Node's `execFileSync`: it gives the standard output, and throws if the program fails.
 *
 * @example
 * const head = subprocess.execFileSync(cap, "git", ["rev-parse", "HEAD"], { encoding: "utf8" });
 */
export function execFileSync(
  cap: Spawner,
  file: string,
  ...rest: Rest<node.ExecFileSyncOptions & AsText>
): string;
export function execFileSync(
  cap: Spawner,
  file: string,
  ...rest: OptionalRest<node.ExecFileSyncOptions & AsBytes>
): Buffer;
export function execFileSync(
  cap: Spawner,
  file: string,
  ...rest: OptionalRest<node.ExecFileSyncOptions>
): string | Buffer;
export function execFileSync(
  cap: Spawner,
  file: string,
  args?: unknown,
  options?: unknown,
): unknown {
  return launchSync("execFileSync", plan(cap, file, args, options, SYNCHRONOUS));
}
