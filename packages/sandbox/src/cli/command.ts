import type { StdioOptions } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { CapError } from "@capward/core";
import { Notes } from "../serve/notes.js";
import { start, type Watcher } from "../start.js";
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
  watcher: Watcher,
): Promise<number> {
  const [[file, ...args], { cap, env }] = [call.command, policy];
  const surroundings = surroundingsOf(call, policy);
  const child = withSignals(() => start(cap, file, args, { stdio, env }, watcher, surroundings));
  child.once("exit", (code) => code === 0 || watcher.notes?.judge());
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
  const refusals = new Refusals(call);
  let hasHeardAll = true;
  const watcher: Watcher = {
    observe: (seen) => refusals.record(seen),
    hearsAll: call.explain,
    // Even for a saved grant: only a call that is heard can be sent to the private /dev/shm.
    notes: call.hints ? new Notes() : undefined,
    onPolicy: ({ servesReads }) => void (hasHeardAll = servesReads),
  };
  const code = await execute(call, policy, "inherit", watcher).catch((error: unknown) => {
    // A program outside the system's own has to be readable.
    if (!(error instanceof CapError) || error.permission !== "fs.read") throw error;
    refusals.record({ permission: error.permission, target: error.target ?? "", allowed: false });
    hasHeardAll = true;
    return 126;
  });
  const { lines, hasFailed, hasCause } = refusals.explain(policy, code);
  tell(...lines);
  // Notes that show a refusal have most likely shown the cause.
  const isExplained = hasHeardAll || (watcher.notes && hasCause);
  if (hasFailed && !isExplained)
    tell(
      lines.length > 0
        ? "To see whether it was refused more, add --explain."
        : "capward run: the command failed. To see whether it was refused something, add --explain.",
    );
  return code;
}

async function learn(call: RunArguments, policy: Policy): Promise<number> {
  tell(
    "capward run: learning. The command runs UNCONFINED, with all your files and the network.",
    "Reads of variables cannot be seen, so it gets only PATH, LANG, TERM and each --env NAME.",
  );
  const recorder = new GrantRecorder();
  // Standard output is kept for the grant, so that it can be sent to a file.
  const code = await execute(call, policy, [0, 2, 2], {
    observe: (seen) => recorder.record(seen),
    hearsAll: true,
  });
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
