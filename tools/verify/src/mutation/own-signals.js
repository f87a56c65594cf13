// Loaded by each mutated file that sends signals. A mutant may get a process's number wrong, so
// only this process's own children, and the groups that they lead, can be signalled.
import { readFileSync } from "node:fs";
function isOwnChild(pid) {
    try {
        const status = readFileSync(`/proc/${pid}/status`, "utf8");
        return status.includes(`\nPPid:\t${process.pid}\n`);
    }
    catch {
        return false;
    }
}
const kill = process.kill.bind(process);
process.kill = (pid, signal) => {
    if (Math.abs(pid) > 1 && isOwnChild(Math.abs(pid)))
        return kill(pid, signal);
    throw Object.assign(new Error("kill ESRCH"), { code: "ESRCH" });
};
