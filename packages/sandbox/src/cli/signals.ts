// A terminal's Ctrl-C goes to the whole process group, so the command has it already, and passing it
// on would deliver it twice. Node does not say who sent a signal. So a shell waits in the same group
// as a witness: if it still answers, the signal was for this process alone.
import { spawn, type ChildProcess } from "node:child_process";
import { readFileSync } from "node:fs";

/** Without a listener, SIGUSR1 would open Node's debugger in this unconfined process. */
const PASSED_ON = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2"] as const;
const WITNESS = `trap exit ${PASSED_ON.join(" ").replaceAll("SIG", "")}; while read -r _; do echo; done`;

/** Gives a question: has the witness been spared? It ends by itself when this process does. */
function startWitness(): () => Promise<boolean> {
  const shell = spawn("/bin/sh", ["-c", WITNESS], {
    stdio: ["pipe", "pipe", "ignore"],
    env: {},
    cwd: "/",
  });
  // With no witness, a signal that comes twice is better than one that is lost.
  shell.on("error", () => {});
  if (shell.pid === undefined) return () => Promise.resolve(true);
  shell.stdin.on("error", () => {});
  const ended = new Promise<boolean>((resolve) => shell.once("exit", () => resolve(false)));
  return () => {
    const answered = new Promise<boolean>((resolve) =>
      shell.stdout.once("data", () => resolve(true)),
    );
    shell.stdin.write("\n");
    return Promise.race([ended, answered]);
  };
}

function groupOf(pid: number | "self" | undefined): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, "latin1");
    return status.slice(status.lastIndexOf(")") + 2).split(" ")[2];
  } catch {
    return undefined;
  }
}

/** Starts the child, and sees to it that each signal for this process reaches it once. */
export function withSignals(start: () => ChildProcess): ChildProcess {
  let turn = Promise.resolve();
  // Listeners first: a signal during the start is heard on the next turn of the event loop.
  for (const signal of PASSED_ON)
    process.on(signal, () => void (turn = turn.then(() => pass(signal))));
  const child = start();
  let isSpared = startWitness();
  async function pass(signal: NodeJS.Signals): Promise<void> {
    const wasForGroup = !(await isSpared());
    if (wasForGroup) isSpared = startWitness();
    if (!wasForGroup || groupOf(child.pid) !== groupOf("self")) child.kill(signal);
  }
  return child;
}
