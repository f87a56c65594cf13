import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { SpecEntry } from "../catalog/catalog.js";
import type { Layout } from "../layout.js";
import type { TraceFiles } from "../results.js";
import { digest } from "./fingerprint.js";

interface Pass {
  readonly version: 1;
  readonly inputs: string;
  readonly outputs: string;
  readonly traces: TraceFiles;
}

/** The traces of the last pass, if it had these inputs and what it wrote is still intact. */
export function recall(layout: Layout, entry: SpecEntry, inputs: string): TraceFiles | undefined {
  try {
    const pass = JSON.parse(readFileSync(passFile(layout, entry), "utf8")) as Pass;
    return pass.inputs === inputs && pass.outputs === outputs(layout, entry)
      ? pass.traces
      : undefined;
  } catch {
    // A missing or damaged record only means that the work is done again.
    return undefined;
  }
}

export function remember(
  layout: Layout,
  entry: SpecEntry,
  inputs: string,
  traces: TraceFiles,
): void {
  const pass: Pass = { version: 1, inputs, outputs: outputs(layout, entry), traces };
  writeFileSync(passFile(layout, entry), JSON.stringify(pass));
}

function passFile(layout: Layout, { name }: SpecEntry): string {
  return join(layout.buildOf(name), "pass.json");
}

function outputs(layout: Layout, { name, instances }: SpecEntry): string {
  const explored = instances.filter(({ kind }) => kind === "holds");
  return digest([layout.result(name), ...explored.map(({ module }) => layout.graph(name, module))]);
}
