import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { setImmediate as turn } from "node:timers/promises";
import { TIMEOUT_MS } from "./loopback.js";

const TABLE = "/proc/self/fd";

function isOpen(path: string): boolean {
  return readdirSync(TABLE).some((fd) => {
    try {
      return readlinkSync(`${TABLE}/${fd}`) === path;
    } catch {
      // It was closed after it was listed.
      return false;
    }
  });
}

/** Resolves once this process has no descriptor at `path`. Only Linux shows that; elsewhere, at once. */
export async function released(path: string): Promise<void> {
  const deadline = performance.now() + TIMEOUT_MS;
  while (existsSync(TABLE) && isOpen(path)) {
    if (performance.now() > deadline) throw new Error("a closed handle kept its descriptor");
    await turn();
  }
}
