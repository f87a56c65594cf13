// Starts a launcher, hands it its rules, serves its program, and clears up after it.
import type { ChildProcess } from "node:child_process";
import { realpathSync } from "node:fs";
import { launch, report, type Plan } from "@capward/std/internal";
import { newRuleset } from "../kernel/landlock.js";
import { NUMBERS, numberOf, type Syscall } from "../kernel/numbers.js";
import { tracingScope, unsupported } from "../kernel/support.js";
import { close, Errno, tieToThread, watch } from "../kernel/syscall-unchecked.js";
import { socketPair } from "../net/sockets-unchecked.js";
import { filterFor } from "../policy/filter.js";
import type { KernelPolicy } from "../policy/kernel-policy.js";
import { addRules } from "../policy/rules.js";
import { systemPathsWith } from "../policy/system-paths.js";
import type { Observer } from "../serve/context.js";
import { commandOf, inheritedIn, stdioOf, type Defaults } from "./command.js";
import { Confinement } from "./confinement.js";
import { startReaper } from "./reaper-unchecked.js";
import type { LaunchConfig } from "./launcher.js";
import { errorOf, receive, sendProceed } from "./control-socket.js";
import { checkRoom, holdNode, koffiAddon, sealedFile } from "./launcher-files-unchecked.js";
import { LAUNCHER } from "./programs.text.js";

export interface StartOptions {
  readonly kernelPolicy: KernelPolicy;
  readonly defaults: Defaults;
  readonly observe: Observer | undefined;
}

function launchConfigFor(
  plan: Plan,
  { kernelPolicy, defaults }: StartOptions,
  { processTag, privateDirectory }: Confinement,
): string {
  const names = Object.keys(NUMBERS) as Syscall[];
  return JSON.stringify({
    ...commandOf(plan, privateDirectory, defaults),
    filter: filterFor(kernelPolicy).toString("base64"),
    processTag,
    descriptors: stdioOf(plan.options).flatMap((entry, fd) =>
      fd < 3 || entry !== "ignore" ? fd : [],
    ),
    adoptsOrphans: tracingScope() > 0,
    numbers: Object.fromEntries(names.map((name) => [name, numberOf(name)])),
  } satisfies LaunchConfig);
}

/** Holds back `close` until nothing is left of the sandbox. */
function closeAfter(child: ChildProcess, clearUp: () => Promise<void>): void {
  const emit = child.emit.bind(child) as (...args: unknown[]) => boolean;
  let cleared: Promise<void> | undefined;
  const value = (...args: unknown[]): boolean => {
    if (args[0] === "exit" || args[0] === "close") cleared ??= clearUp();
    if (args[0] !== "close") return emit(...args);
    void cleared?.then(() => process.nextTick(emit, ...args));
    return true;
  };
  Object.defineProperty(child, "emit", { value, writable: true, configurable: true });
}

export function boot(plan: Plan, startOptions: StartOptions): ChildProcess {
  const { use, options } = plan;
  const stdio = stdioOf(options);
  const systemPaths = systemPathsWith(inheritedIn(stdio));
  const confinement = new Confinement();
  /** Descriptors to close once the launcher has its copies, and those to close at the end. */
  const [passing, lasting]: [number[], number[]] = [[], []];
  const keep = (list: number[], fd: number): number => (list.push(fd), fd);
  let child: ChildProcess, controlSocket: number, ruleset: number;
  let dismiss: (() => Promise<void>) | undefined;
  let abandon = (): void => undefined;
  const clearUp = async (): Promise<void> => {
    // First, since the rest needs descriptors and the owner may have none to spare.
    lasting.splice(0).forEach(close);
    await confinement.dismantle();
    await dismiss?.();
  };
  try {
    const [ours, theirs] = socketPair(0);
    controlSocket = keep(lasting, tieToThread(ours));
    const extra = [keep(passing, theirs)];
    extra.push(keep(passing, sealedFile(koffiAddon())));
    extra.push(keep(passing, sealedFile(launchConfigFor(plan, startOptions, confinement))));
    extra.push((ruleset = keep(lasting, tieToThread(newRuleset()))));
    const node = keep(passing, holdNode());
    checkRoom(node, 2 * stdio.length + 4);
    // With none of the child's variables: some would make Node or the linker run code too early.
    const bare = { env: { NODE_V8_COVERAGE: undefined }, argv0: "capward-launcher", shell: false };
    child = launch({
      ...plan,
      file: "/proc/self/exe",
      args: ["-e", `${LAUNCHER}(${stdio.length})`],
      options: { ...options, ...bare, stdio: [...stdio, ...extra] },
    });
    if (child.pid !== undefined)
      dismiss = startReaper(confinement.processTag, confinement.privateDirectory, node, () =>
        abandon(),
      );
  } catch (error) {
    void clearUp();
    throw error instanceof Errno
      ? unsupported(`a system call failed with error ${error.number}`)
      : error;
  } finally {
    passing.forEach(close);
  }
  // Node makes no `stdio` when it runs out of descriptors.
  (child.stdio as unknown[] | undefined)?.splice(stdio.length);
  Object.assign(child, { spawnfile: plan.written, spawnargs: [plan.written, ...plan.args] });

  const kill = child.kill.bind(child);
  const fail = (error: Error): void => {
    if (confinement.isOver) return;
    confinement.end();
    kill("SIGKILL");
    report(child, error);
  };
  abandon = () => fail(unsupported("the process that would end it after this one has gone"));
  const listen = (): void => {
    for (let message; (message = receive(controlSocket));) {
      if (message === "closed") return unwatch();
      if ("step" in message) fail(errorOf(message, plan.written, plan.args));
      else {
        confinement.serve(tieToThread(message.listener), { ...startOptions, use, systemPaths });
        if (!confinement.isOver) sendProceed(controlSocket);
      }
    }
  };
  const unwatch = watch(controlSocket, "readable", listen);
  const unlisten = use.onEnd(() => confinement.end());
  const ruled = (async (): Promise<void> => {
    const cwd = realpathSync.native((options["cwd"] as string | undefined) || ".");
    await addRules(ruleset, startOptions.kernelPolicy, systemPaths, {
      privateDirectory: confinement.privateDirectory,
      cwd,
    });
    if (!confinement.isOver) sendProceed(controlSocket);
  })().catch((cause: unknown) => {
    if (child.pid !== undefined) fail(unsupported("its rules could not be made", cause));
  });
  closeAfter(child, async () => {
    // The launcher can exit before its account of a failure has been read.
    listen();
    unwatch();
    confinement.end();
    await ruled;
    await clearUp();
    unlisten();
  });
  return child;
}
