interface Locked {
  version?: string;
  link?: boolean;
  resolved?: string;
  os?: string[];
  cpu?: string[];
  libc?: string[];
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
}

/** The `packages` of package-lock.json, by their paths. */
export type Lock = Record<string, Locked>;

function locate(lock: Lock, from: string, name: string): string {
  const parts = from.split("/");
  for (let depth = parts.length; depth >= 0; depth--) {
    const path = [...parts.slice(0, depth), "node_modules", name].join("/");
    if (path in lock) return path;
  }
  throw new Error(`The lock file lacks ${name}, which ${from} needs.`);
}

/** The packages at `paths`, and all that they load on Debian with this processor. */
export function neededBy(lock: Lock, paths: string[], arch: string): Map<string, Locked> {
  const needed = new Map<string, Locked>();
  const queue = new Set(paths);
  for (const path of queue) {
    const entry = lock[path];
    if (!entry) throw new Error(`The lock file lacks ${path}.`);
    const { os = ["linux"], cpu = [arch], libc = ["glibc"] } = entry;
    if (!os.includes("linux") || !cpu.includes(arch) || !libc.includes("glibc")) continue;
    needed.set(path, entry);
    if (entry.link && entry.resolved) queue.add(entry.resolved);
    for (const name of Object.keys({ ...entry.dependencies, ...entry.optionalDependencies }))
      queue.add(locate(lock, path, name));
  }
  return needed;
}
