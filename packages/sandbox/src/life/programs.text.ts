// The functions that run in a Node of their own, as text for `node -e`. The build replaces this file
// with its values, so no bundler can put a call to one of its helpers into them.
import { launcher } from "./launcher.js";
import { removePrivateDirectory, sweep, tagInProc, type Processes } from "./sweep.js";

function reap(
  steps: [typeof tagInProc, typeof sweep, typeof removePrivateDirectory],
  processTag: number,
  privateDirectory: string,
  isDue: boolean,
): void {
  const RETRY_MS = 50;
  const fs = process.getBuiltinModule("node:fs");
  const processes: Processes = {
    list: () => fs.readdirSync("/proc").map(Number).filter(Boolean),
    newest: () => Number(fs.readFileSync("/proc/loadavg", "latin1").split(" ")[4]),
    tagOf: steps[0],
    kill(pid) {
      try {
        process.kill(pid, "SIGKILL");
      } catch {
        // It has gone already.
      }
    },
  };
  const act = (): void => {
    try {
      steps[1](processes, new Set([processTag]));
      void steps[2](privateDirectory).then(() => process.exit());
    } catch {
      setTimeout(act, RETRY_MS);
    }
  };
  if (isDue) return act();
  process.on("SIGURG", act).stdin.resume().on("close", act);
  process.stdout.on("error", () => undefined).write("\n");
}

export const LAUNCHER = `(${String(launcher)})`;
export const REAPER = `(${String(reap)}).bind(null, [${[tagInProc, sweep, removePrivateDirectory].join(", ")}])`;
