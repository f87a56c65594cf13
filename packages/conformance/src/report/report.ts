import { resolve } from "node:path";
import type { Graph } from "../graph/graph.js";
import type { Failure } from "../run/failure.js";
import { ConformanceError } from "./conformance-error.js";
import { describe, divergenceOf, field } from "./describe.js";
import { printable } from "./printable.js";
import { saveTrace } from "./save.js";
import { show } from "./show.js";

/** Options of every call that runs a driver. */
export interface ReplayOptions {
  /** Decides the picks and the walks. Default 1. */
  readonly seed?: number;
  /** The folder for a failure's trace, or `false` to save none. Default: a temporary folder. */
  readonly saveTo?: string | false;
  /** The path of the module that exports the driver, for the default replay command. */
  readonly driverModule?: string;
  /** The command to show for a saved trace, in place of `capward-replay`. */
  readonly replayCommand?: (savedFile: string) => string;
}

export function seedOf({ seed = 1 }: ReplayOptions): number {
  if (!Number.isSafeInteger(seed)) throw new RangeError(`seed must be an integer, not ${seed}`);
  return seed;
}

function quote(word: string): string {
  if (/^[\w./:@+-]+$/.test(word)) return word;
  return process.platform === "win32" ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

function replayCommand(file: string, options: ReplayOptions): string {
  if (options.replayCommand) return options.replayCommand(file);
  const driver = options.driverModule ? resolve(options.driverModule) : "DRIVER_MODULE";
  return `npx --no-install capward-replay ${quote(driver)} ${quote(file)}`;
}

/** Saves a failure's trace and builds its error. `origin` says how the failure was found. */
export function report(
  graph: Graph,
  failure: Failure,
  origin: string,
  options: ReplayOptions,
): ConformanceError {
  const seed = seedOf(options);
  const divergence = divergenceOf(graph, failure);
  const lines = [
    `${graph.main}: diverged at step ${divergence.step} (${origin})`,
    "",
    ...describe(graph, failure),
    field("seed", String(seed)),
  ];
  let savedTrace: string | undefined;
  try {
    if (options.saveTo !== false) savedTrace = saveTrace(graph, failure, seed, options.saveTo);
  } catch (error) {
    // A folder that cannot be written must not hide the failure itself.
    lines.push(field("trace", `not saved: ${show(error)}`));
  }
  if (savedTrace !== undefined) {
    lines.push(field("trace", savedTrace), field("replay", replayCommand(savedTrace, options)));
  }
  const cause = failure.problem.kind === "threw" ? failure.problem.error : undefined;
  const message = lines.map(printable).join("\n");
  return new ConformanceError(message, { divergence, seed, savedTrace, cause });
}
