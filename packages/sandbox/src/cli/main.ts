import { claimRoot } from "@capward/core";
import { runCommand } from "./command.js";
import { HELP, parseRunArguments } from "./flags.js";
import type { CommandCap } from "./policy.js";
import { print, tell } from "./text.js";

function claim(): CommandCap {
  const root = claimRoot();
  const cap = root.grant("fs", "net", "env.read", "process.spawn.confined");
  root.seal();
  return cap;
}

/**
 * Runs `capward run` with these arguments, and resolves to its exit code. It claims the root and
 * takes over the process's signals, so end the process with that code.
 *
 * @example
 * process.exit(await run(["--read", ".", "--", "ls"]));
 */
export async function run(args: readonly string[]): Promise<number> {
  try {
    const call = parseRunArguments(args);
    if (call !== "help") return await runCommand(claim(), call);
    print(HELP);
    return 0;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    tell(`capward run: ${message}${code?.startsWith("ERR_CAP_") ? ` (${code})` : ""}`);
    return 2;
  }
}
