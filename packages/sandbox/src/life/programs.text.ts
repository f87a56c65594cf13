// The functions that run in a Node of their own, as text for `node -e`. The build replaces this file
// with its values, so no bundler can put a call to one of its helpers into them.
import { launcher } from "./launcher.js";
import { hasMark, removeOwn, sweep } from "./sweep.js";

function keep(
  steps: [typeof hasMark, typeof sweep, typeof removeOwn],
  mark: number,
  own: string,
): void {
  process.stdin.resume().on("close", () => {
    steps[1]((pid) => steps[0](pid, mark));
    void steps[2](own);
  });
}

export const LAUNCHER = `(${String(launcher)})`;
export const KEEPER = `(${String(keep)}).bind(null, [${[hasMark, sweep, removeOwn].join(", ")}])`;
