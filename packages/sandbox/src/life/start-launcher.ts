// Starts a launcher with all that it needs on descriptors, and the reaper that outlasts it.
import type { ChildProcess } from "node:child_process";
import { checkSpare, launch, type Plan } from "@capward/std/internal";
import * as constants from "../kernel/constants.js";
import type { KernelFeatures } from "../kernel/features.js";
import { newRuleset } from "../kernel/landlock.js";
import { NUMBERS, numberOf, type Syscall } from "../kernel/numbers.js";
import { tracingScope } from "../kernel/support.js";
import { close, tieToThread } from "../kernel/syscall-unchecked.js";
import { socketPair } from "../net/sockets-unchecked.js";
import { commandOf, STANDARD_STREAMS, stdioOf, type Defaults } from "./command.js";
import type { Confinement } from "./confinement.js";
import { holdNode, koffiAddon, sealedFile } from "./launcher-files-unchecked.js";
import type { LaunchConfig } from "./launcher.js";
import { LAUNCHER } from "./programs.text.js";
import { startReaper, type Reaper } from "./reaper-unchecked.js";

/** What the two spawns need besides a pair for each of the child's streams. */
const SPARE_DESCRIPTORS = 6;
/** What `startLauncher` opens before them. */
const OWN_DESCRIPTORS = 6;

/** The most descriptors that a start holds at once. */
export function roomFor(options: Plan["options"]): number {
  return OWN_DESCRIPTORS + 2 * stdioOf(options).length + SPARE_DESCRIPTORS;
}

/** A launcher that waits for its rules. Its two descriptors are the holder's to close. */
export interface Launched {
  readonly child: ChildProcess;
  readonly controlSocket: number;
  readonly ruleset: number;
  /** There is none if the launcher did not start. */
  readonly reaper: Reaper | undefined;
}

export function launchConfigFor(
  plan: Plan,
  defaults: Defaults,
  filter: Buffer,
  { processTag, privateDirectory }: Confinement,
): LaunchConfig {
  const names = Object.keys(NUMBERS) as Syscall[];
  return {
    ...commandOf(plan, privateDirectory, defaults),
    filter: filter.toString("base64"),
    processTag,
    descriptors: stdioOf(plan.options).flatMap((entry, fd) =>
      fd < STANDARD_STREAMS || entry !== "ignore" ? fd : [],
    ),
    adoptsOrphans: tracingScope() > 0,
    numbers: Object.fromEntries(names.map((name) => [name, numberOf(name)])),
    constants: { ...constants },
  };
}

/** If it throws, it leaves no descriptor open. */
export function startLauncher(
  plan: Plan,
  features: KernelFeatures,
  config: LaunchConfig,
  privateDirectory: string,
): Launched {
  const stdio = stdioOf(plan.options);
  /** Descriptors to close once the launcher has its copies, and those that the result holds. */
  const [passing, lasting]: [number[], number[]] = [[], []];
  const keep = (list: number[], fd: number): number => (list.push(fd), fd);
  try {
    const [ours, theirs] = socketPair(0);
    const controlSocket = keep(lasting, tieToThread(ours));
    const extra = [
      keep(passing, theirs),
      keep(passing, sealedFile(koffiAddon())),
      keep(passing, sealedFile(JSON.stringify(config))),
    ];
    const ruleset = keep(lasting, tieToThread(newRuleset(features)));
    const node = keep(passing, holdNode());
    // A spawn that runs out half way leaks its pipes.
    checkSpare(2 * stdio.filter((entry) => entry !== "ignore").length + SPARE_DESCRIPTORS);
    // With none of the child's variables: some would make Node or the linker run code too early.
    const bare = { env: { NODE_V8_COVERAGE: undefined }, argv0: "capward-launcher", shell: false };
    const child = launch({
      ...plan,
      file: "/proc/self/exe",
      args: ["-e", `${LAUNCHER}(${stdio.length})`],
      options: { ...plan.options, ...bare, stdio: [...stdio, ...extra, ruleset] },
    });
    let reaper: Reaper | undefined;
    try {
      if (child.pid !== undefined)
        reaper = startReaper(plan, config.processTag, privateDirectory, node);
    } catch (error) {
      for (const stream of child.stdio) stream?.destroy();
      child.on("error", () => undefined).kill("SIGKILL");
      throw error;
    }
    // Node makes no `stdio` when it runs out of descriptors.
    (child.stdio as unknown[] | undefined)?.splice(stdio.length);
    Object.assign(child, { spawnfile: plan.written, spawnargs: [plan.written, ...plan.args] });
    return { child, controlSocket, ruleset, reaper };
  } catch (error) {
    lasting.forEach(close);
    throw error;
  } finally {
    passing.forEach(close);
  }
}
