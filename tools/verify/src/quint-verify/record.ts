import { join } from "node:path";
import type { Engine } from "@capward/checker/internal";
import type { Layout } from "../layout.js";
import { readJson } from "../read-json.js";

/** Written only for a module that got its expected verdict. */
export interface VerifyRecord {
  readonly format: "capward-quint-verify-result";
  readonly version: 1;
  /** Of the module, the command and the checker, so that an unchanged job is not run again. */
  readonly digest: string;
  /** As the server reported it. */
  readonly engine: Engine;
  readonly steps: number;
}

export function recordsFolder(layout: Layout): string {
  return join(layout.build, "quint-verify");
}

export function recordFile(layout: Layout, spec: string, module: string): string {
  return join(recordsFolder(layout), `${spec}.${module}.json`);
}

export function readRecord(layout: Layout, spec: string, module: string): VerifyRecord | undefined {
  const record = readJson<VerifyRecord>(recordFile(layout, spec, module));
  return record?.version === 1 ? (record as VerifyRecord) : undefined;
}
