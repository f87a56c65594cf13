import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { setImmediate as turn } from "node:timers/promises";

const TABLE = "/proc/self/fd";

/** Resolves once no file request has been under way for two turns, so that nothing sleeps. */
export async function quiet(): Promise<void> {
  for (let calm = 0; calm < 2;) {
    await turn();
    calm = process.getActiveResourcesInfo().some((name) => /^FSReq|CloseReq/.test(name))
      ? 0
      : calm + 1;
  }
}

/** Whether this process watches anything, or has something open at or below `top`. Needs Linux. */
export function isHeld(top: string): boolean {
  if (process.getActiveResourcesInfo().includes("FSEventWrap")) return true;
  // The listing's own descriptor is closed by the time that it is looked at.
  const links = readdirSync(TABLE).map((fd) => `${TABLE}/${fd}`);
  return links.some((link) => existsSync(link) && readlinkSync(link).startsWith(top));
}
