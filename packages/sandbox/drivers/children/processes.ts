import { readFileSync } from "node:fs";

/** An id can be used again, so a process is known by its start time too. */
export interface Known {
  readonly pid: number;
  readonly started: string | undefined;
}

/** Undefined once it has exited, whether or not anyone has waited for it. */
function startOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" || fields[0] === "X" ? undefined : fields[19];
  } catch {
    return undefined;
  }
}

export function know(id: string): Known {
  const pid = Number(id);
  if (!(pid > 1)) throw new Error(`not a process id: ${id}`);
  return { pid, started: startOf(pid) };
}

export function living(processes: ReadonlyMap<string, Known>): Set<string> {
  const isAlive = ({ pid, started }: Known): boolean =>
    started !== undefined && startOf(pid) === started;
  return new Set([...processes].filter(([, known]) => isAlive(known)).map(([name]) => name));
}
