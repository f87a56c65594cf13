import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { figure } from "./cells.js";

const CLAIM = /replayed against the code *\| All ([\d,]+)/;

/** The README states how many steps are replayed, and a run must bear that out. */
export function staleCounts(root: string, transitions: number | undefined): string[] {
  const file = join(root, "README.md");
  if (transitions === undefined || !existsSync(file)) return [];
  const stated = CLAIM.exec(readFileSync(file, "utf8"))?.[1] ?? "no number of";
  if (stated === figure(transitions)) return [];
  return [
    `README.md says that ${stated} steps are replayed, and the run has ${figure(transitions)}`,
  ];
}
