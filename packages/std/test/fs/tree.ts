import * as nodeFs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";

/** A temporary directory. A name ending in "/" is a directory; content "-> x" is a link to x. */
export function tree(entries = {}) {
  const top = nodeFs.realpathSync(nodeFs.mkdtempSync(path.join(tmpdir(), "capward-")));
  onTestFinished(() => nodeFs.rmSync(top, { recursive: true, force: true }));
  for (const [name, content] of Object.entries<string>(entries)) {
    const full = path.join(top, name);
    nodeFs.mkdirSync(name.endsWith("/") ? full : path.dirname(full), { recursive: true });
    if (content.startsWith("-> ")) nodeFs.symlinkSync(content.slice(3).replace("$T", top), full);
    else if (!name.endsWith("/")) nodeFs.writeFileSync(full, content);
  }
  return top;
}

const openDescriptors = () =>
  nodeFs.readdirSync("/dev/fd").flatMap((fd) => {
    try {
      const { dev, ino } = nodeFs.fstatSync(Number(fd));
      return [`${fd}: inode ${ino} of device ${dev}`];
    } catch {
      // It was the listing's own, or has closed since.
      return [];
    }
  });

/**
 * Returns a function that lists the descriptors which are open then and are not now. A count would
 * not do: one that an earlier test is still closing would hide a leak, or pass for a fault.
 */
export function trackDescriptors() {
  const before = new Set(openDescriptors());
  return () => openDescriptors().filter((descriptor) => !before.has(descriptor));
}

/** Everything below a directory, without following links, with its own path written as $T. */
export function contents(top, directory = top) {
  return Object.fromEntries(
    nodeFs.readdirSync(directory).map((name) => {
      const full = path.join(directory, name);
      const stats = nodeFs.lstatSync(full);
      if (stats.isSymbolicLink())
        return [name, `-> ${nodeFs.readlinkSync(full).replace(top, "$T")}`];
      const content = stats.isDirectory() ? contents(top, full) : nodeFs.readFileSync(full, "utf8");
      return [name, { content, mode: stats.mode, links: stats.nlink, dated: stats.mtimeMs < 1e6 }];
    }),
  );
}

/** An error's name and every property of its own that holds data, but for the stack. */
export function ownProperties(error) {
  const keys = ["name", ...Object.getOwnPropertyNames(error)].toSorted();
  const kept = keys.filter((key) => key !== "stack" && typeof error[key] !== "function");
  return Object.fromEntries(kept.map((key) => [key, error[key]]));
}
