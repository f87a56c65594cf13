// A start finds some obstacles by meeting them. To tell of those ahead takes a trial, which no start makes.
import { spawnSync } from "node:child_process";
import { existsSync, rmdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { isError } from "@capward/std/internal";
import { probeFeatures, weaknessesOf } from "../kernel/features.js";
import { shortageIn, throwIfShortage } from "../kernel/shortage.js";
import { whyUnsupported } from "../kernel/support.js";
import { makePrivateDirectory } from "./confinement.js";
import { whyTrialFails } from "./trial-unchecked.js";

/** Whether this system can confine a child and, if not, what is missing. */
export type Support =
  | {
      readonly supported: true;
      readonly reason?: undefined;
      /** The kernel's version of Landlock. Below 6, Capward stands in for some of its guards. */
      readonly level: number;
      /** One sentence for each way in which confinement is weaker on this kernel. */
      readonly weaker: readonly string[];
    }
  | {
      readonly supported: false;
      readonly reason: string;
      readonly level?: undefined;
      readonly weaker?: undefined;
    };

function whyNoDirectory(): string | undefined {
  try {
    rmdirSync(makePrivateDirectory());
    return undefined;
  } catch (error) {
    throwIfShortage(error);
    const { code } = error as NodeJS.ErrnoException;
    return `no directory can be made in TMPDIR, which is ${JSON.stringify(tmpdir())} (${code})`;
  }
}

/** The reaper waits in a shell, if there is one. */
function whyNoShell(): string | undefined {
  if (!existsSync("/bin/sh")) return undefined;
  const { error } = spawnSync("/bin/sh", ["-c", ":"], { env: {}, stdio: "ignore" });
  if (!error) return undefined;
  throwIfShortage(error);
  return `/bin/sh cannot be run (${(error as NodeJS.ErrnoException).code})`;
}

let hasPassedTrial = false;

/** Nothing shows the Landlock domains or security policy that a process is under, so it always tries. */
function whyNoStart(): string | undefined {
  if (hasPassedTrial) return undefined;
  const reason = whyTrialFails() ?? whyNoShell();
  hasPassedTrial = reason === undefined;
  return reason;
}

/**
 * Says whether this system can confine a child, and if not, why. The first call makes a trial start.
 *
 * @example
 * const { supported, reason } = sandbox.support();
 */
export function support(): Support {
  try {
    const reason = whyUnsupported() ?? whyNoDirectory() ?? whyNoStart();
    if (reason !== undefined) return { supported: false, reason };
    const features = probeFeatures();
    return { supported: true, level: features.landlockVersion, weaker: weaknessesOf(features) };
  } catch (error) {
    const code = (shortageIn(error) as NodeJS.ErrnoException | undefined)?.code;
    const cause = isError(error) ? error.message : "a system call failed";
    const reason = code
      ? `this process has run short (${code}), so ask again later`
      : `a trial start failed: ${cause}`;
    return { supported: false, reason };
  }
}
