import type { ChildProcess } from "node:child_process";
import type { Access, Cap, Use } from "@capward/core";
import { endWithAll } from "@capward/core/unchecked";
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
import { support, unsupported } from "./kernel/support.js";
import { checkOptions } from "./life/command.js";
import { Lifecycle, type StartOptions } from "./life/lifecycle.js";
import { kernelPolicyOf } from "./policy/kernel-policy.js";
import { isAmong, systemPathsWith } from "./policy/system-paths.js";
import type { Observer } from "./serve/context.js";

function checkSupport(): void {
  const { reason } = support();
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

/** Judges a start, as one use, and gives its plan with the function that carries it out. */
export function prepare(
  cap: Cap,
  file: unknown,
  args: unknown,
  options: unknown,
  observe?: Observer,
): [Plan, typeof launch] {
  let startOptions: StartOptions | undefined;
  const hooks: SpawnHooks = {
    permission: "process.spawn.confined",
    find: (request, use) => (checkSupport(), find(request, use)),
    also(request, use, program) {
      checkSupport();
      checkOptions(request.options);
      if (!program && !request.options["shell"]) return [];
      const kernelPolicy = kernelPolicyOf(cap, use, observe !== undefined);
      const hasNetwork = cap.permissions.some((held) => /^(\*|net)(\.|$)/.test(held));
      const defaults = {
        passed: request.passed,
        resolvesNames: hasNetwork || kernelPolicy.servesReads,
      };
      startOptions = { features: probeFeatures(), kernelPolicy, defaults, observe };
      const claims = kernelPolicy.trees.flatMap(({ judgedBy, claim }) =>
        judgedBy === "supervisor" ? [] : claim,
      );
      return [...(program ? toRun(program) : []), ...claims];
    },
  };
  const allowed = plan(cap, file, args, options, hooks);
  endWithAll(allowed.use);
  return [
    allowed,
    (final) => (startOptions ? new Lifecycle(final, startOptions).child : launch(notFound(final))),
  ];
}

/** Lets Node report a missing program in its own way, with a path at which none can appear. */
function notFound(given: Plan): Plan {
  return { ...given, file: "/proc/self/no such program" };
}

/** `sandbox.spawn`, with someone who hears of each thing that the child attempts. */
export function start(
  cap: Cap,
  file: unknown,
  args: unknown,
  options: unknown,
  observe?: Observer,
): ChildProcess {
  const [allowed, carryOut] = prepare(cap, file, args, options, observe);
  return carryOut(allowed);
}
