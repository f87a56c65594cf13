import type { StdioOptions } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { CapError } from "@capward/core";
import type { Observer } from "../serve/context.js";
import { start } from "../start.js";
import { HELP, parseCall, type Call } from "./flags.js";
import { Lesson } from "./learn.js";
import { policyOf, type Policy } from "./policy.js";
import { Refusals } from "./refusals.js";
import { withSignals } from "./signals.js";
import { print, quoted, tell } from "./text.js";

/** Resolves to the exit code that a shell would report, once nothing of the command is left. */
async function execute(
  { command: [file, ...args] }: Call,
  { cap, env }: Policy,
  stdio: StdioOptions,
  observe: Observer,
): Promise<number> {
  const child = withSignals(() => start(cap, file, args, { stdio, env }, observe));
  return new Promise((resolve, reject) => {
    let failure: NodeJS.ErrnoException | undefined;
    child.on("error", (error) => (failure ??= error));
    child.once("close", (code, signal) => {
      if (failure?.code === "ENOENT" || failure?.code === "EACCES") {
        const isMissing = failure.code === "ENOENT" && !(file.includes("/") && existsSync(file));
        tell(
          `capward run: ${quoted(file)}: ${isMissing ? "command not found" : "cannot be executed"}`,
        );
        resolve(isMissing ? 127 : 126);
      } else if (failure) reject(failure);
      else resolve(signal ? 128 + constants.signals[signal] : (code ?? 1));
    });
  });
}

async function confine(call: Call, policy: Policy): Promise<number> {
  tell(...policy.warnings.map((warning) => `capward run: warning: ${warning}`));
  const refusals = new Refusals();
  const code = await execute(call, policy, "inherit", (seen) => refusals.hear(seen)).catch(
    (error: unknown) => {
      // A program outside the system's own has to be readable.
      if (!(error instanceof CapError) || error.permission !== "fs.read") throw error;
      refusals.hear({ permission: error.permission, target: error.target ?? "", allowed: false });
      return 126;
    },
  );
  if (code !== 0) tell(...refusals.lines(policy));
  return code;
}

async function learn(call: Call, policy: Policy): Promise<number> {
  tell(
    "capward run: learning. The command runs UNCONFINED, with all your files and the network.",
    "Reads of variables cannot be seen, so it gets only PATH, LANG, TERM and each --env NAME.",
  );
  const lesson = new Lesson();
  // Standard output is kept for the grant, so that it can be sent to a file.
  const code = await execute(call, policy, [0, 2, 2], (seen) => lesson.hear(seen));
  const { grant, broad } = lesson.grant(call.values.env);
  print(JSON.stringify(grant, undefined, 2));
  for (const one of broad)
    tell(
      `capward run: the grant has all of ${quoted(one)}, which the command listed or made files in.`,
    );
  if (code !== 0)
    tell(`capward run: the command failed (${code}), so the grant may be incomplete.`);
  return code;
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
    const call = parseCall(args);
    if (call !== "help") return await (call.learn ? learn : confine)(call, policyOf(call));
    print(HELP);
    return 0;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    tell(`capward run: ${message}${code?.startsWith("ERR_CAP_") ? ` (${code})` : ""}`);
    return 2;
  }
}
