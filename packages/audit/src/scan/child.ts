// Analyses the files that the parent names, one answer for each. It is a process of its own because
// deep enough nesting overflows the parser's native stack, which nothing can catch.
import { analyse } from "../analysis/analyse.js";
import { readText } from "../project/read-text.js";
import { toWire, type Wire } from "./wire.js";

export type Answer = { readonly wire: Wire } | { readonly reason: string };

const custom = process.argv.slice(2);

function answer(path: string): Answer {
  try {
    return { wire: toWire(analyse(path, readText(path), custom)) };
  } catch (error) {
    const { message } = error as Error;
    return { reason: /call stack/.test(message) ? "nested too deeply to analyse" : message };
  }
}

// The next file waits until the answer has left, so that a crash is blamed on the right one.
const queue: string[] = [];
let isBusy = false;
function next(): void {
  const path = queue.shift();
  isBusy = path !== undefined;
  if (path !== undefined) process.send?.(answer(path), next);
}
process.on("message", (paths: string[]) => {
  queue.push(...paths);
  if (!isBusy) next();
});
process.send?.("ready");
process.on("disconnect", () => process.exit());
