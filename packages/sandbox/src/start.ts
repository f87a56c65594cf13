import type { ChildProcess } from "node:child_process";
import type { Access, Cap, Use } from "@capward/core";
import { endWithAll, takeApart, type Control } from "@capward/core/unchecked";
import {
  at,
  findProgram,
  launch,
  plan,
  READ,
  type SpawnHooks,
  type Plan,
  type Program,
  type Request,
} from "@capward/std/internal";
import { probeFeatures } from "./kernel/features.js";
import { shortageIn } from "./kernel/shortage.js";
import { unsupported, whyUnsupported } from "./kernel/support.js";
import { checkOptions } from "./life/command.js";
import { Confinement } from "./life/confinement.js";
import { Lifecycle, type StartOptions, type Surroundings } from "./life/lifecycle.js";
import { roomFor } from "./life/start-launcher.js";
import { kernelPolicyOf, type KernelPolicy } from "./policy/kernel-policy.js";
import { isAmong, systemPathsWith } from "./policy/system-paths.js";
import type { Observer } from "./serve/context.js";
import type { Notes } from "./serve/notes.js";

export interface Watcher {
  /** Hears of each call that the owner serves. */
  readonly observe: Observer;
  /** Has every call on a file served, even if the kernel could judge it alone. */
  readonly hearsAll: boolean;
  readonly notes?: Notes | undefined;
  onPolicy?(policy: KernelPolicy): void;
}

function checkSupport(): void {
  const reason = whyUnsupported();
  if (reason !== undefined) throw unsupported(reason);
}

/** To run a program is to read it. */
function toRun({ real }: Program): Access[] {
  if (isAmong(systemPathsWith([]).readable, real)) return [];
  return at({ real, written: real, failure: undefined }, READ);
}

/** As a shell does, passes over a program on `PATH` that it may not run, if there is a later one. */
function find({ file, cwd, passed }: Request, use: Use): Program | undefined {
  const searched = passed.get("PATH") ?? process.env["PATH"] ?? "/usr/bin:/bin";
  let first: Program | undefined;
  for (const directory of file.includes("/") ? [""] : searched.split(":")) {
    const program = findProgram(file, cwd, directory);
    if (program && toRun(program).every((access) => use.allows(access))) return program;
    first ??= program;
  }
  return first;
}

/** The restrictions of each member that is in force. A sandbox ends with any of them. */
function controlsOf(cap: Cap): Control[] {
  return takeApart(cap).flatMap(({ permissions, controls }) =>
    permissions.length === 0 || controls.some(({ ending }) => ending) ? [] : controls,
  );
}

/** Judges a start, as one use, and gives `act` its plan with the function that carries it out. */
export function prepare<T>(
  act: (allowed: Plan, carryOut: typeof launch) => T,
  cap: Cap,
  file: unknown,
  args: unknown,
  options: unknown,
  watcher?: Watcher,
  surroundings: Surroundings = {},
): T {
  const observe = watcher?.observe;
  const boundTo: Control[] = [];
  let startOptions: StartOptions | undefined;
  const hooks: SpawnHooks = {
    permission: "process.spawn.confined",
    find: (request, use) => (checkSupport(), find(request, use)),
    also(request, use, program) {
      checkSupport();
      checkOptions(request.options);
      if (!program && !request.options["shell"]) return [];
      const kernelPolicy = {
        ...kernelPolicyOf(cap, use, watcher?.hearsAll ?? false),
        notes: watcher?.notes,
      };
      watcher?.onPolicy?.(kernelPolicy);
      const hasNetwork = cap.permissions.some((held) => /^(\*|net)(\.|$)/.test(held));
      const defaults = {
        passed: request.passed,
        resolvesNames: hasNetwork || kernelPolicy.servesReads || observe !== undefined,
      };
      // What can run out is taken before anything is charged.
      const features = probeFeatures();
      const confinement = new Confinement(boundTo, roomFor(request.options));
      startOptions = { cap, confinement, features, kernelPolicy, defaults, observe, surroundings };
      const claims = kernelPolicy.trees.flatMap(({ judgedBy, claim }) =>
        judgedBy === "supervisor" ? [] : claim,
      );
      return [...(program ? toRun(program) : []), ...claims];
    },
  };
  const carryOut = (final: Plan): ChildProcess => {
    const taken = startOptions;
    startOptions = undefined;
    return taken ? new Lifecycle(final, taken).child : launch(notFound(final));
  };
  try {
    const allowed = plan(cap, file, args, options, hooks);
    endWithAll(allowed.use);
    boundTo.push(...controlsOf(cap));
    return act({ ...allowed, boundTo }, carryOut);
  } catch (error) {
    throw shortageIn(error) ?? error;
  } finally {
    startOptions?.confinement.discard();
  }
}

/** Lets Node report a missing program in its own way, with a path at which none can appear. */
function notFound(given: Plan): Plan {
  return { ...given, file: "/proc/self/no such program" };
}

/** `sandbox.spawn`, with someone who hears of what the child attempts. */
export function start(
  cap: Cap,
  file: unknown,
  args: unknown,
  options: unknown,
  watcher?: Watcher,
  surroundings: Surroundings = {},
): ChildProcess {
  return prepare(
    (allowed, carryOut) => carryOut(allowed),
    cap,
    file,
    args,
    options,
    watcher,
    surroundings,
  );
}
