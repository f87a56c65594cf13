// `#first-file` as a bundler loads it, through the `module` condition that Node does not have.
// A bundle has no `bootstrap.js`, and the worker's file brings a copy of Capward of its own. So this
// stand-in only keeps the root from being claimed, until that copy calls `adopt`.

/** A scope from any other module would belong to yet another copy, which the worker's refuses. */
export const IMPORTS_RECIPES: boolean = false;

const STAND_IN = `
import { statSync } from "node:fs";
import Module, { syncBuiltinESMExports } from "node:module";
import { fileURLToPath } from "node:url";
import threads from "node:worker_threads";

const handover = threads.workerData;
threads.workerData = handover.workerData;
syncBuiltinESMExports();
const path = (process.argv[1] = fileURLToPath(handover.entry));

const [claim, waiting] = [Symbol.for("capward.root"), Symbol.for("capward.handover")];
if (Object.hasOwn(globalThis, claim)) throw new Error("The worker's root has already been claimed.");
const release = () => (delete globalThis[claim], delete globalThis[waiting], handover);
Object.defineProperties(globalThis, {
  [claim]: { value: "claimRoot", configurable: true },
  [waiting]: { value: { version: handover.version, release }, configurable: true },
});
if (statSync(path, { throwIfNoEntry: false })?.isFile()) Module.runMain(path);
else await import(handover.entry);
`;

/** What a worker runs before the user's file. */
export function firstFile(): URL {
  return new URL(`data:text/javascript,${encodeURIComponent(STAND_IN)}`);
}
