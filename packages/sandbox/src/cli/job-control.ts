// An editor reads Ctrl-Z itself, and then stops its process group. A confined one can signal only
// its own sandbox, so the shell would go on waiting for this process.
import type { ChildProcess } from "node:child_process";
import { readFileSync } from "node:fs";

interface Job {
  readonly state: string | undefined;
  readonly group: string | undefined;
  /** The group that has the process's terminal. */
  readonly foreground: string | undefined;
}

export function jobOf(pid: number | "self" | undefined): Job | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const [state, , group, , , foreground] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return { state, group, foreground };
  } catch {
    return undefined;
  }
}

/** Stops this job when the child stops, but only in a terminal's foreground, where a user can resume it. */
export function stopWith(child: ChildProcess): void {
  process.on("SIGCHLD", () => {
    const [its, ours] = [jobOf(child.pid), jobOf("self")];
    if (its?.state !== "T" || !ours) return;
    // The whole group, since the shell may be waiting for `npx` or the rest of a pipeline.
    if ([its.group, ours.group].includes(ours.foreground)) process.kill(0, "SIGTSTP");
  });
  process.on("SIGCONT", () => {
    // `fg` reaches only this group, and a confined shell has made its own.
    const its = jobOf(child.pid);
    if (its?.state === "T" && its.group !== jobOf("self")?.group) child.kill("SIGCONT");
  });
}
