import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { sandbox } from "capward";
import { notRun, race, ratio } from "../measure.js";
const run = promisify(execFile);
const BARE = fileURLToPath(new URL("../start/bare.js", import.meta.url));
export const COMMAND = fileURLToPath(new URL("../bin/capward.js", import.meta.resolve("capward")));
const ROUNDS = 31;
/** Variables such as NODE_EXTRA_CA_CERTS can double a start of Node, and the launcher gets none. */
const env = { PATH: process.env["PATH"] };
/** The time from asking for `true` until it has ended and all is tidied up. */
export async function starting(cap, peer) {
    const ours = {
        Node: () => run(process.execPath, [BARE], { env }),
        "sandbox.execFile": () => sandbox.execFile(cap, "true", []),
        "capward run": () => run(process.execPath, [COMMAND, "run", "--write", ".", "--", "true"], { env }),
    };
    const own = (times) => [
        ratio("Starting `true` by the library", times, "sandbox.execFile", "Node", { atMost: 1.5 }),
        ratio("Starting `true` by `capward run`", times, "capward run", "Node", {}),
    ];
    const byCommand = "The same, against sandbox-runtime's command";
    const byLibrary = "Starting `true` by sandbox-runtime's library";
    if (typeof peer === "string")
        return [...own(await race(ours, 1, ROUNDS)), notRun(byCommand, peer), notRun(byLibrary, peer)];
    const times = await race({
        ...ours,
        srt: () => peer.byCommand("true", env),
        wrapWithSandbox: () => peer.byLibrary("true"),
    }, 1, ROUNDS);
    return [
        ...own(times),
        ratio(byCommand, times, "capward run", "srt", { atMost: 0.6 }),
        ratio(byLibrary, times, "wrapWithSandbox", "Node", {}),
    ];
}
