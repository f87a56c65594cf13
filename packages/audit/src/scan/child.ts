// Analyses the files that the parent names, one answer for each. It is a process of its own because
// deep enough nesting overflows the parser's native stack, which nothing can catch.
import { analyse } from "../analysis/analyse.js";
import type { Summary } from "../analysis/summary.js";
import { readText } from "../project/read-text.js";

export type Answer = Summary | { readonly reason: string };

const custom = process.argv.slice(2);

function answer(path: string): Answer {
  try {
    return analyse(path, readText(path), custom);
  } catch (error) {
    const { message } = error as Error;
    return { reason: /call stack/.test(message) ? "nested too deeply to analyse" : message };
  }
}

// The next batch waits until the answers have left, so that a crash is blamed on the right one.
const batches: string[][] = [];
let isBusy = false;
function next(): void {
  const paths = batches.shift();
  isBusy = paths !== undefined;
  if (paths) process.send?.(paths.map(answer), next);
}
process.on("message", (paths: string[]) => {
  batches.push(paths);
  if (!isBusy) next();
});
process.send?.("ready");
process.on("disconnect", () => process.exit());
