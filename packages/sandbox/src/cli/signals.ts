// A terminal's Ctrl-C goes to the whole process group, so the command has it already, and passing it
// on would deliver it twice. Node does not say who sent a signal. So a shell waits in the same group
// as a witness: if it still answers, the signal was for this process alone.
import { spawn, type ChildProcess } from "node:child_process";
import { jobOf, stopWith } from "./job-control.js";

/** Without a listener, SIGUSR1 would open Node's debugger in this unconfined process. */
const PASSED_ON = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2"] as const;
const FIRST_CODE = 64;
const TRAPS = PASSED_ON.map((name, index) => `trap 'exit ${FIRST_CODE + index}' ${name.slice(3)}`);
const WITNESS = `${TRAPS.join("; ")}; while read -r _; do echo; done`;

/**
 * Gives a question, whose answer is "spared", or what ended the witness. It ends by itself when this
 * process does.
 */
function startWitness(): () => Promise<string> {
  const shell = spawn("/bin/sh", ["-c", WITNESS], {
    stdio: ["pipe", "pipe", "ignore"],
    env: {},
    cwd: "/",
  });
  // With no witness, a signal that comes twice is better than one that is lost.
  shell.on("error", () => {});
  if (shell.pid === undefined) return () => Promise.resolve("spared");
  shell.stdin.on("error", () => {});
  const ended = new Promise<string>((resolve) =>
    shell.once("exit", (code, signal) =>
      resolve(signal ?? PASSED_ON[(code ?? 0) - FIRST_CODE] ?? "unknown"),
    ),
  );
  return () => {
    const answered = new Promise<string>((resolve) =>
      shell.stdout.once("data", () => resolve("spared")),
    );
    shell.stdin.write("\n");
    return Promise.race([ended, answered]);
  };
}

/** Starts the child, and sees to it that each signal for this process reaches it once. */
export function withSignals(start: () => ChildProcess): ChildProcess {
  let turn = Promise.resolve();
  // Listeners first: a signal during the start is heard on the next turn of the event loop.
  for (const signal of PASSED_ON)
    process.on(signal, () => void (turn = turn.then(() => pass(signal))));
  const child = start();
  stopWith(child);
  let ask = startWitness();
  // Two signals that come together can be heard in either order, so each is matched by its name.
  const forGroup = new Set<string>();
  async function pass(signal: NodeJS.Signals): Promise<void> {
    const fate = await ask();
    if (fate !== "spared") {
      forGroup.add(fate);
      ask = startWitness();
    }
    const wasForGroup = forGroup.delete(signal);
    if (!wasForGroup || jobOf(child.pid)?.group !== jobOf("self")?.group) child.kill(signal);
  }
  return child;
}
