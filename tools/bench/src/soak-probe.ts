// Loaded into the service under soak. It answers each message with what the process holds.
import { readdirSync, readlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { heapAfterCollection } from "./measure.js";

export interface Holdings {
  readonly heap: number;
  readonly descriptors: number;
  readonly sockets: number;
}

function isSocket(descriptor: string): boolean {
  try {
    return readlinkSync(`/proc/self/fd/${descriptor}`).startsWith("socket:");
  } catch {
    // The listing's own descriptor has closed.
    return false;
  }
}

async function holdings(): Promise<Holdings> {
  // Finalizers run between collections, and free more.
  for (let i = 0; i < 3; i++) {
    heapAfterCollection();
    await sleep(100);
  }
  const open = readdirSync("/proc/self/fd");
  const sockets = open.filter(isSocket).length;
  return { heap: heapAfterCollection(), descriptors: open.length, sockets };
}

process.on("message", () => void holdings().then((found) => process.send?.(found)));
process.on("disconnect", () => process.exit());
