import { readdirSync, type Dirent, type Stats } from "node:fs";
import { fromBytes, native } from "@capward/std/internal";
import { throwIfShortage } from "../kernel/shortage.js";

export type Kind = "tree" | "link" | "file";

export function kindOf(found: Stats | Dirent<Buffer>): Kind {
  return found.isDirectory() ? "tree" : found.isSymbolicLink() ? "link" : "file";
}

/** A directory's entries, if it can be read. */
export function tryListing(directory: string): { name: string; kind: Kind }[] | undefined {
  try {
    const found = readdirSync(native(directory), { withFileTypes: true, encoding: "buffer" });
    return found.map((entry) => ({ name: fromBytes(entry.name), kind: kindOf(entry) }));
  } catch (error) {
    throwIfShortage(error);
    return undefined;
  }
}

const SLICE_MS = 2;
/** `performance` would load eight modules at the start of `capward run`. */
const now = (): number => process.uptime() * 1000;

/** Lets long work give the event loop a turn now and then. */
export class Pacer {
  #since = now();

  get isDue(): boolean {
    return now() - this.#since >= SLICE_MS;
  }

  async yieldIfDue(): Promise<void> {
    if (!this.isDue) return;
    await new Promise((resolve) => setImmediate(resolve));
    this.#since = now();
  }
}
