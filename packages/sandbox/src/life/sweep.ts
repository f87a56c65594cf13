// A sandbox's processes carry a tag that none of them can shed: a hard limit on file locks, which
// Linux inherits and never enforces. The reaper runs these functions from their text, so each can
// use nothing outside itself.

export function hasProcessTag(pid: number, processTag: number): boolean {
  const fs = process.getBuiltinModule("node:fs");
  try {
    const file = `/proc/${pid}/limits`;
    if (!fs.existsSync(file)) return false;
    return (
      /^Max file locks +\S+ +(\d+)/m.exec(fs.readFileSync(file, "latin1"))?.[1] === `${processTag}`
    );
  } catch {
    return false;
  }
}

/** Kills every tagged process, also one that keeps forking to stay ahead. */
export function sweep(isTagged: (pid: number) => boolean): void {
  const fs = process.getBuiltinModule("node:fs");
  const newest = (): number => Number(fs.readFileSync("/proc/loadavg", "latin1").split(" ")[4]);
  const killed = new Set<number>();
  const visit = (pid: number): void => {
    if (killed.has(pid) || !isTagged(pid)) return;
    killed.add(pid);
    try {
      process.kill(pid, "SIGKILL");
    } catch {
      // It has gone already.
    }
  };
  for (let before = -1; killed.size !== before;) {
    before = killed.size;
    let seen = newest();
    for (const name of fs.readdirSync("/proc")) if (/^\d+$/.test(name)) visit(Number(name));
    // Whatever was born during the listing has one of the numbers given out since.
    for (let rounds = 0, last; (last = newest()) !== seen && rounds < 1000; rounds++) {
      if (last < seen) before = -1;
      for (let pid = seen + 1; pid <= last; pid++) visit(pid);
      seen = last;
    }
  }
}

/** Removes a sandbox's private directory, whatever modes or depth its processes have left in it. */
export async function removePrivateDirectory(directory: string): Promise<void> {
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
  await remove()
    .catch(() => open(Buffer.from(directory)).then(remove))
    .catch(() => undefined);
}
