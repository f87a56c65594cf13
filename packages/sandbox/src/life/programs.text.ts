// The functions that run in a Node of their own, as text for `node -e`. The build replaces this file
// with its values, so no bundler can put a call to one of its helpers into them.
import { launcher } from "./launcher.js";
import { hasProcessTag, removePrivateDirectory, sweep } from "./sweep.js";

function reap(
  steps: [typeof hasProcessTag, typeof sweep, typeof removePrivateDirectory],
  processTag: number,
  privateDirectory: string,
): void {
  process.stdin.resume().on("close", () => {
    steps[1]((pid) => steps[0](pid, processTag));
    void steps[2](privateDirectory);
  });
}

export const LAUNCHER = `(${String(launcher)})`;
export const REAPER = `(${String(reap)}).bind(null, [${[hasProcessTag, sweep, removePrivateDirectory].join(", ")}])`;
