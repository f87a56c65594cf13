// A start finds some obstacles by meeting them. To tell of those ahead takes a trial, which no start makes.
import { rmdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { isError } from "@capward/std/internal";
import { readProc } from "../kernel/files-unchecked.js";
import { shortageIn, throwIfShortage } from "../kernel/shortage.js";
import { whyUnsupported } from "../kernel/support.js";
import { makePrivateDirectory } from "./confinement.js";
import { whyTrialFails } from "./trial-unchecked.js";

/** Whether this system can confine a child and, if not, what is missing. */
export type Support =
  | { readonly supported: true; readonly reason?: undefined }
  | { readonly supported: false; readonly reason: string };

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

let hasPassedTrial = false;

function whyFiltered(): string | undefined {
  if (hasPassedTrial || /^Seccomp:\s*0$/m.test(readProc("/proc/thread-self/status")))
    return undefined;
  const reason = whyTrialFails();
  hasPassedTrial = reason === undefined;
  return reason;
}

/**
 * Says whether this system can confine a child, and if not, why.
 *
 * @example
 * const { supported, reason } = sandbox.support();
 */
export function support(): Support {
  try {
    const reason = whyUnsupported() ?? whyNoDirectory() ?? whyFiltered();
    return reason === undefined ? { supported: true } : { supported: false, reason };
  } catch (error) {
    const code = (shortageIn(error) as NodeJS.ErrnoException | undefined)?.code;
    const cause = isError(error) ? error.message : "a system call failed";
    const reason = code
      ? `this process has run short (${code}), so ask again later`
      : `a trial start failed: ${cause}`;
    return { supported: false, reason };
  }
}
