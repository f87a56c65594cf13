// A sandbox's processes carry a tag that none of them can shed: a hard limit on file locks, which
// Linux inherits and never enforces. The reaper runs these functions from their text, so each can
// use nothing outside itself.

/** How a sweep sees and kills. Each throws if it cannot tell. */
export interface Processes {
  list(): number[];
  /** The id that was given out last. */
  newest(): number;
  tagOf(pid: number): number | undefined;
  kill(pid: number, tag: number): void;
}

export function tagInProc(pid: number): number | undefined {
  try {
    const fs = process.getBuiltinModule("node:fs");
    const limits = fs.readFileSync(`/proc/${pid}/limits`, "latin1");
    return Number(/^Max file locks +\S+ +(\d+)/m.exec(limits)?.[1]);
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    if (["ENOENT", "ESRCH", "EACCES", "EPERM"].includes(code)) return undefined;
    throw error;
  }
}

/** Kills every process with one of the tags, also one that keeps forking to stay ahead. */
export function sweep(processes: Processes, tags: ReadonlySet<number>): void {
  const killed = new Set<number>();
  const visit = (pid: number): void => {
    const tag = killed.has(pid) ? undefined : processes.tagOf(pid);
    if (tag === undefined || !tags.has(tag)) return;
    killed.add(pid);
    processes.kill(pid, tag);
  };
  for (let before = -1; killed.size !== before;) {
    before = killed.size;
    let seen = processes.newest();
    for (const pid of processes.list()) visit(pid);
    // Whatever was born during the listing has one of the numbers given out since.
    for (let rounds = 0, last; (last = processes.newest()) !== seen && rounds < 1000; rounds++) {
      if (last < seen) before = -1;
      for (let pid = seen + 1; pid <= last; pid++) visit(pid);
      seen = last;
    }
  }
}

/**
 * Removes a sandbox's private directory, whatever modes or depth its processes have left in it.
 * Tells whether it has gone.
 */
export async function removePrivateDirectory(directory: string): Promise<boolean> {
  const fs = process.getBuiltinModule("node:fs").promises;
  const open = async (found: Buffer): Promise<void> => {
    await fs.chmod(found, 0o700);
    // A tree can be deeper than a path can be long, so its deep parts are moved to the top.
    const path = found.length < 3000 ? found : Buffer.from(await fs.mkdtemp(`${directory}/`));
    if (path !== found) await fs.rename(found, path);
    for (const entry of await fs.readdir(path, { withFileTypes: true, encoding: "buffer" }))
      if (entry.isDirectory()) await open(Buffer.concat([path, Buffer.from("/"), entry.name]));
  };
  const remove = (): Promise<void> =>
    fs.rm(directory, { recursive: true, force: true, maxRetries: 3 });
  return remove()
    .catch(() => open(Buffer.from(directory)).then(remove))
    .then(
      () => true,
      () => false,
    );
}
