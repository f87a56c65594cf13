import type { StdioOptions } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { CapError } from "@capward/core";
import type { Observer } from "../serve/context.js";
import { start } from "../start.js";
import type { RunArguments } from "./flags.js";
import { GrantRecorder } from "./learn.js";
import { policyOf, type CommandCap, type Policy } from "./policy.js";
import { Refusals } from "./refusals.js";
import { withSignals } from "./signals.js";
import { surroundingsOf } from "./surroundings.js";
import { print, quoted, tell } from "./text.js";

/** Resolves to the exit code that a shell would report, once nothing of the command is left. */
async function execute(
  call: RunArguments,
  policy: Policy,
  stdio: StdioOptions,
  observe: Observer,
): Promise<number> {
  const [[file, ...args], { cap, env }] = [call.command, policy];
  const surroundings = surroundingsOf(call, policy);
  const child = withSignals(() => start(cap, file, args, { stdio, env }, observe, surroundings));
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

async function confine(call: RunArguments, policy: Policy): Promise<number> {
  tell(...policy.warnings.map((warning) => `capward run: warning: ${warning}`));
  const refusals = new Refusals(call.command[0]);
  const code = await execute(call, policy, "inherit", (seen) => refusals.record(seen)).catch(
    (error: unknown) => {
      // A program outside the system's own has to be readable.
      if (!(error instanceof CapError) || error.permission !== "fs.read") throw error;
      refusals.record({ permission: error.permission, target: error.target ?? "", allowed: false });
      return 126;
    },
  );
  tell(...refusals.lines(policy, code));
  return code;
}

async function learn(call: RunArguments, policy: Policy): Promise<number> {
  tell(
    "capward run: learning. The command runs UNCONFINED, with all your files and the network.",
    "Reads of variables cannot be seen, so it gets only PATH, LANG, TERM and each --env NAME.",
  );
  const recorder = new GrantRecorder(call.command[0]);
  // Standard output is kept for the grant, so that it can be sent to a file.
  const code = await execute(call, policy, [0, 2, 2], (seen) => recorder.record(seen));
  const { grant, notes } = recorder.grant(call.values.env);
  print(JSON.stringify(grant, undefined, 2));
  tell(...notes.map((note) => `capward run: ${note}`));
  if (code !== 0)
    tell(`capward run: the command failed (${code}), so the grant may be incomplete.`);
  return code;
}

/** Runs a command with the part of `cap` that the arguments allow, and resolves to its exit code. */
export function runCommand(cap: CommandCap, call: RunArguments): Promise<number> {
  return (call.learn ? learn : confine)(call, policyOf(cap, call));
}
