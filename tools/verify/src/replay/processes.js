import { spawnSync } from "node:child_process";
import { join } from "node:path";
const COMPILER = join(import.meta.dirname, "../../../../node_modules/typescript/bin/tsc");
/** Core's driver loads copies of core into realms of its own. */
export const DRIVER_FLAGS = ["--experimental-vm-modules", "--disable-warning=ExperimentalWarning"];
/** Node's arguments for replaying these specs against the repository of the working directory. */
export function replayArguments(specs) {
    return [...DRIVER_FLAGS, join(import.meta.dirname, "specs.js"), ...specs];
}
/** Runs Node on this process's streams. True if it succeeds. */
export function runNode(args) {
    const { status, error } = spawnSync(process.execPath, args, { stdio: "inherit" });
    if (error)
        throw error;
    return status === 0;
}
export function compile(project, ...flags) {
    if (!runNode([COMPILER, "-p", project, ...flags]))
        throw new Error(`${project} does not compile`);
}
