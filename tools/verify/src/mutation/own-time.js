// A clock for one process that stands still while the process waits for a processor or the disk,
// so that a busy machine cannot make it late.
import { readdirSync, readFileSync } from "node:fs";
const MS_PER_TICK = 10;
function fields(path) {
    const text = readFileSync(`${path}/stat`, "utf8");
    return text.slice(text.lastIndexOf(")") + 2).split(" ");
}
function hasWork(pid) {
    return readdirSync(`/proc/${pid}/task`).some((thread) => {
        const path = `/proc/${pid}/task/${thread}`;
        const children = readFileSync(`${path}/children`, "utf8").split(" ").filter(Boolean);
        return /[RD]/.test(fields(path)[0] ?? "") || children.some(hasWork);
    });
}
/** Call the result every `period` ms. It gives the processor time used, plus the time spent asleep. */
export function ownTime(pid, period) {
    let first;
    let used = 0;
    let asleep = 0;
    return () => {
        try {
            const [user, system] = fields(`/proc/${pid}`).slice(11, 13);
            const total = (Number(user) + Number(system)) * MS_PER_TICK;
            used = total - (first ??= total);
            if (!hasWork(String(pid)))
                asleep += period;
        }
        catch {
            // A thread or a child ended while it was being read.
        }
        return used + asleep;
    };
}
