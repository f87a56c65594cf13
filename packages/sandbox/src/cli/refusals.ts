import { constants } from "node:os";
import { allows } from "@capward/core";
import type { Observation } from "../serve/context.js";
import type { RunArguments } from "./flags.js";
import { describe, hintFor } from "./hints.js";
import { isNeedless } from "./needless.js";
import type { Policy } from "./policy.js";
import { interpretersOf, programFor } from "./programs.js";
import { reportOf } from "./report.js";

/** The command decides how much is refused, so both memory and output are bounded. */
const KEPT = 1000;
const KEPT_READS = 50;

/** Whoever sends one of these wants the command to end, so that is no failure. */
const STOPPING = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A failure's cause is most often among the last, so those stay. */
function keepLast<T>(list: Map<string, T>, key: string, value: T, limit: number): void {
  list.delete(key);
  list.set(key, value);
  if (list.size > limit) list.delete(list.keys().next().value as string);
}

interface Explanation {
  readonly lines: readonly string[];
  readonly hasFailed: boolean;
  /** Whether something was refused that could be why. */
  readonly hasCause: boolean;
}

/** Collects what was refused, to explain a failure. */
export class Refusals {
  readonly #call: Pick<RunArguments, "command" | "explain">;
  readonly #real = new Map<string, Observation>();
  /** Programs look for many files that they do not need. */
  readonly #probes = new Map<string, Observation>();
  /** Any of these may be a script whose interpreter the kernel refused. */
  readonly #reads = new Map<string, Observation>();
  #wasStopped = false;

  constructor(call: Pick<RunArguments, "command" | "explain">) {
    this.#call = call;
    // A server may catch the signal, and exit with any code.
    for (const signal of STOPPING) process.once(signal, () => (this.#wasStopped = true));
  }

  record(seen: Observation): void {
    const { permission, target, allowed, isProbe } = seen;
    if (permission === "fs.read" && !isProbe) keepLast(this.#reads, target, seen, KEPT_READS);
    if (!allowed)
      keepLast(isProbe ? this.#probes : this.#real, `${permission} ${target}`, seen, KEPT);
  }

  /** The kernel refuses these itself, so no observation names them. */
  #interpreters({ cap }: Policy): Observation[] {
    const [name] = this.#call.command;
    const scripts = [programFor(name, cap) ?? [], ...this.#reads.keys()].flat();
    return scripts
      .flatMap(interpretersOf)
      .filter((target) => !allows(cap, "fs.read", target))
      .map((target) => ({ permission: "fs.read", target, allowed: false }));
  }

  explain(policy: Policy, code: number): Explanation {
    const { command, explain } = this.#call;
    const wasStopped =
      this.#wasStopped || STOPPING.some((one) => code === 128 + constants.signals[one]);
    const hasFailed = code !== 0 && !wasStopped;
    if (!hasFailed && !explain) return { lines: [], hasFailed, hasCause: false };

    // A hidden file is meant to be done without, and --write includes reading.
    const isTold = ({ permission, target }: Observation): boolean =>
      permission !== "fs.read" ||
      !(
        (!explain && policy.hides(target)) ||
        (this.#real.has(`fs.write ${target}`) && policy.couldAllow("fs.write", target))
      );
    const all = [...this.#real.values(), ...(hasFailed ? this.#interpreters(policy) : [])].filter(
      isTold,
    );
    const needless = new Set(all.filter((one) => isNeedless(one, command)));
    const hints = all.filter((one) => !needless.has(one)).map((one) => hintFor(one, policy));
    const tried = [...needless, ...(explain ? this.#probes.values() : [])].map(describe);
    const isCut = Math.max(this.#real.size, explain ? this.#probes.size : 0) === KEPT;
    const lines = reportOf({ hints, tried, hasFailed, isCut, showsAll: explain });
    return { lines, hasFailed, hasCause: hints.length > 0 };
  }
}
