import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Layout } from "../layout.js";
import type { Findings, Job } from "../results.js";
import { digest } from "./fingerprint.js";

interface Pass {
  readonly version: 2;
  readonly inputs: string;
  readonly outputs: string;
  readonly findings: Findings;
}

/** What the job's last pass found, if it had these inputs and what it wrote is still intact. */
export function recall(layout: Layout, job: Job, inputs: string): Findings | undefined {
  try {
    const pass = JSON.parse(readFileSync(passFile(layout, job), "utf8")) as Pass;
    return pass.inputs === inputs && pass.outputs === outputs(layout, job)
      ? pass.findings
      : undefined;
  } catch {
    // A missing or damaged record only means that the work is done again.
    return undefined;
  }
}

export function remember(layout: Layout, job: Job, inputs: string, findings: Findings): void {
  const pass: Pass = { version: 2, inputs, outputs: outputs(layout, job), findings };
  writeFileSync(passFile(layout, job), JSON.stringify(pass));
}

function passFile(layout: Layout, { entry, module }: Job): string {
  return join(layout.buildOf(entry.name), module ? `${module}.pass.json` : "pass.json");
}

function outputs(layout: Layout, { entry, module }: Job): string {
  return digest(module === undefined ? [] : [layout.graph(entry.name, module)]);
}
