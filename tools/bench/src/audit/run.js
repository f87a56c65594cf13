import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { CLI } from "./corpus.js";
/** Resident bytes of a process and its children. It is 0 where there is no /proc. */
function resident(pid) {
    try {
        const own = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) * 1024;
        const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8")
            .split(" ")
            .filter(Boolean);
        return children.reduce((sum, child) => sum + resident(child), own);
    }
    catch {
        return 0;
    }
}
/**
 * User and system seconds of all the ended children of this process, and of theirs that they waited
 * for, as the audit does. Linux counts them in hundredths. It is NaN where there is no /proc.
 */
function childSeconds() {
    try {
        const stat = readFileSync("/proc/self/stat", "utf8");
        const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
        return (Number(fields[13]) + Number(fields[14])) / 100;
    }
    catch {
        return NaN;
    }
}
/** Runs the real command, start-up and output included. */
export async function timedAudit(...args) {
    const [start, used] = [performance.now(), childSeconds()];
    const child = spawn(process.execPath, [CLI, "audit", ...args], {
        stdio: ["ignore", "ignore", "inherit"],
    });
    let peak = 0;
    const sampler = setInterval(() => (peak = Math.max(peak, resident(child.pid))), 50);
    const [status] = (await once(child, "exit"));
    clearInterval(sampler);
    if (status !== 0)
        throw new Error(`The audit exited with ${status}.`);
    return {
        seconds: (performance.now() - start) / 1000,
        processor: childSeconds() - used,
        peak: peak || NaN,
    };
}
