import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Layout } from "../layout.js";

/** `build/apalache/result.json` */
export interface ApalacheResult {
  readonly format: "capward-apalache-result";
  readonly version: 1;
  readonly status: "passed" | "failed" | "not run";
  /** Why it did not run, or what it checked. */
  readonly detail: string;
}

export function recordFile(layout: Layout): string {
  return join(layout.build, "apalache", "result.json");
}

/**
 * What became of the last run of Apalache.
 *
 * @example
 * const { status, detail } = readApalacheResult(findLayout());
 */
export function readApalacheResult(layout: Layout): Pick<ApalacheResult, "status" | "detail"> {
  const file = recordFile(layout);
  if (!existsSync(file)) return { status: "not run", detail: "no run is on record" };
  const result = JSON.parse(readFileSync(file, "utf8")) as ApalacheResult;
  if (result.version !== 1) throw new Error(`${file} is not of version 1`);
  return result;
}

export function summary({ status, detail }: Pick<ApalacheResult, "status" | "detail">): string {
  return `Apalache ${status === "not run" ? "did not run" : status}: ${detail}.`;
}
