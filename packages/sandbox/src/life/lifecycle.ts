// Starts a launcher, hands it its rules, serves its program, and clears up after it.
import type { ChildProcess } from "node:child_process";
import { realpathSync } from "node:fs";
import type { Cap } from "@capward/core";
import { report, type Plan } from "@capward/std/internal";
import type { CallTable } from "../calls/row.js";
import { callTable, compileFilter } from "../calls/table.js";
import { isPrivileged } from "../files/powers.js";
import type { KernelFeatures } from "../kernel/features.js";
import { shortageIn } from "../kernel/shortage.js";
import { startFailure } from "../kernel/support.js";
import { close, Errno, tieToThread, watch } from "../kernel/syscall-unchecked.js";
import type { KernelPolicy } from "../policy/kernel-policy.js";
import { addRules } from "../policy/rules.js";
import { systemPathsWith, type SystemPaths } from "../policy/system-paths.js";
import type { Home, Observer } from "../serve/context.js";
import { closeAfter } from "./close-after.js";
import { inheritedIn, stdioOf, withDescriptors, type Defaults } from "./command.js";
import type { Confinement } from "./confinement.js";
import { errorOf, receive, sendProceed } from "./control-socket.js";
import { mirrorHome } from "./home.js";
import { launchConfigFor, startLauncher, type Launched } from "./start-launcher.js";

/** What `capward run` shares with its command. A library's child gets none of it. */
export interface Surroundings {
  /** The directory whose granted parts appear in the private home. */
  readonly home?: string | undefined;
  /** Those of the owner's that the command gets under the same numbers. */
  readonly descriptors?: readonly number[];
}

export interface StartOptions {
  readonly surroundings?: Surroundings;
  readonly cap: Cap;
  readonly confinement: Confinement;
  readonly features: KernelFeatures;
  readonly kernelPolicy: KernelPolicy;
  readonly defaults: Defaults;
  readonly observe: Observer | undefined;
}

/** A sandbox passes through these in order, but can go to `ending` from any earlier one. */
export type Phase =
  /** The launcher waits while the owner makes its Landlock rules. */
  | "preparing"
  /** The launcher confines itself, and sends back its listener. */
  | "confining"
  /** The launcher may become the program, whose calls are served. */
  | "running"
  /** No call is served, and its processes are being killed. */
  | "ending"
  /** The owner holds nothing more of it. */
  | "closed";

export class Lifecycle {
  readonly child: ChildProcess;
  readonly #plan: Plan;
  readonly #options: StartOptions;
  readonly #systemPaths: SystemPaths;
  readonly #confinement: Confinement;
  readonly #table: CallTable;
  readonly #launched: Launched;
  /** Taken at the start, since the caller can replace the child's method. */
  readonly #kill: ChildProcess["kill"];
  readonly #unwatch: () => void;
  #phase: Phase = "preparing";
  #home: Home | undefined;

  constructor(given: Plan, options: StartOptions) {
    const plan = withDescriptors(given, options.surroundings?.descriptors ?? []);
    const { features, kernelPolicy, defaults } = options;
    this.#plan = plan;
    this.#options = options;
    const confinement = (this.#confinement = options.confinement);
    try {
      this.#systemPaths = systemPathsWith(inheritedIn(stdioOf(plan.options)));
      this.#table = callTable(features, kernelPolicy, confinement.signal, isPrivileged());
      const filter = compileFilter(this.#table, features);
      const config = launchConfigFor(plan, defaults, filter, confinement);
      this.#launched = startLauncher(plan, features, config, confinement.privateDirectory);
    } catch (error) {
      confinement.discard();
      if (shortageIn(error)) plan.giveBack?.();
      throw error instanceof Errno
        ? startFailure(`a system call failed with error ${error.number}`, error)
        : error;
    }
    const { child, controlSocket, reaper } = this.#launched;
    this.child = child;
    this.#kill = child.kill.bind(child);
    void reaper?.gone.then((cause) => {
      // Another thread may have woken it, for an ending that this one has yet to notice.
      if (this.#isOver || plan.use.ended()) return;
      this.#fail(startFailure("the process that would end it after this one has gone", cause));
    });
    this.#unwatch = watch(controlSocket, "readable", () => this.#hearLauncher());
    const unlisten = plan.use.onEnd(() => this.#end());
    const prepared = this.#prepare();
    closeAfter(child, () => this.#close(prepared).then(unlisten));
  }

  get phase(): Phase {
    return this.#phase;
  }

  get #isOver(): boolean {
    return this.#phase === "ending" || this.#phase === "closed";
  }

  /** Lets the launcher take its next step, unless the sandbox has ended meanwhile. */
  #proceedTo(phase: "confining" | "running"): void {
    if (this.#isOver || this.#plan.use.ended()) return;
    this.#phase = phase;
    sendProceed(this.#launched.controlSocket);
  }

  async #prepare(): Promise<void> {
    try {
      const cwd = realpathSync.native((this.#plan.options["cwd"] as string | undefined) || ".");
      const places = { privateDirectory: this.#confinement.privateDirectory, cwd };
      const { surroundings = {}, features, kernelPolicy } = this.#options;
      if (surroundings.home !== undefined)
        this.#home = mirrorHome(
          surroundings.home,
          places.privateDirectory,
          kernelPolicy.trees,
          this.#plan.use,
        );
      await addRules(this.#launched.ruleset, features, kernelPolicy, this.#systemPaths, places);
      this.#proceedTo("confining");
    } catch (cause) {
      // Nobody can listen for the error until the constructor has returned.
      await Promise.resolve();
      if (this.child.pid !== undefined)
        this.#fail(startFailure("its rules could not be made", cause));
    }
  }

  #hearLauncher(): void {
    for (let message; (message = receive(this.#launched.controlSocket));) {
      if (message === "closed") return this.#unwatch();
      if ("step" in message) this.#fail(errorOf(message, this.#plan.written, this.#plan.args));
      else this.#run(tieToThread(message.listener));
    }
  }

  #run(listener: number): void {
    const [{ use }, { observe }] = [this.#plan, this.#options];
    this.#confinement.serve(listener, this.#table, {
      cap: this.#options.cap,
      use,
      observe,
      home: this.#home,
      hiding: this.#options.kernelPolicy.hiding,
      systemPaths: this.#systemPaths,
    });
    void this.#launched.reaper?.ready.then(() => this.#proceedTo("running"));
  }

  #end(): void {
    if (!this.#isOver) this.#phase = "ending";
    this.#confinement.end();
  }

  #fail(error: Error): void {
    if (this.#isOver) return;
    if (this.#phase !== "running" && shortageIn(error)) this.#plan.giveBack?.();
    this.#end();
    if (this.child.pid !== undefined) this.#kill("SIGKILL");
    report(this.child, error);
  }

  async #close(prepared: Promise<void>): Promise<void> {
    const { controlSocket, ruleset, reaper } = this.#launched;
    // The launcher can exit before its account of a failure has been read.
    this.#hearLauncher();
    this.#unwatch();
    this.#end();
    await prepared;
    // First, since the rest needs descriptors and the owner may have none to spare.
    [controlSocket, ruleset].forEach(close);
    const isClear = await this.#confinement.dismantle(() => void reaper?.wake());
    await (isClear ? reaper?.dismiss() : reaper?.wake());
    this.#phase = "closed";
  }
}
