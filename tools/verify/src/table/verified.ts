// What the closing tables say of `quint verify`. A job that left no record is a failure.
import { exploredOf, readCatalog, type SpecEntry } from "../catalog/catalog.js";
import { LAWS } from "../laws/laws.js";
import type { Layout } from "../layout.js";
import { QUICK_MODULES } from "../quint-verify/plan.js";
import { readRecord, type VerifyRecord } from "../quint-verify/record.js";
import { NOT_RUN } from "./cells.js";

export interface Verified {
  readonly cell: string;
  readonly isByZ3: boolean;
  readonly gaps: readonly string[];
}

function describe(record: VerifyRecord | undefined): string {
  if (!record) return NOT_RUN;
  const { engine, steps } = record;
  return `${engine === "z3" ? "Z3" : "explorer"}, ${steps} ${steps === 1 ? "step" : "steps"}`;
}

const gapFor = (module: string): string => `${module} has not passed quint verify`;

export function verifiedOf(layout: Layout, entry: SpecEntry): Verified {
  const twins = entry.instances.filter(({ kind }) => kind === "violates");
  const modules = [...exploredOf(entry, true), ...twins].map(({ module }) => module);
  const records = modules.map((module) => readRecord(layout, entry.name, module));
  return {
    cell: describe(records[0]),
    isByZ3: records[0]?.engine === "z3",
    gaps: modules.filter((_, at) => !records[at]).map(gapFor),
  };
}

/** Z3 is the second opinion, since it shares no evaluator with the explorer. */
export function z3Gaps(specs: readonly { name: string; isByZ3: boolean }[]): string[] {
  const laws = specs.filter(({ name }) => LAWS.some(({ definition }) => definition === name));
  if (laws.length === 0) return [];
  const byZ3 = specs.filter(({ isByZ3 }) => isByZ3).length;
  return [
    ...laws.flatMap(({ name, isByZ3 }) => (isByZ3 ? [] : `Z3 did not answer for ${name}`)),
    ...(2 * byZ3 < specs.length ? [`Z3 answered for only ${byZ3} of ${specs.length} specs`] : []),
  ];
}

export function quickVerified(layout: Layout): { lines: string[]; gaps: string[] } {
  const found = readCatalog(layout).flatMap(({ name, instances }) =>
    instances
      .filter(({ module }) => QUICK_MODULES.includes(module))
      .map(({ module, kind }) => ({ module, kind, record: readRecord(layout, name, module) })),
  );
  return {
    lines: found.flatMap(({ module, kind, record }) =>
      record
        ? `quint verify: ${module} ${kind === "holds" ? "holds" : "is caught"} (${describe(record)}).`
        : [],
    ),
    gaps: found.flatMap(({ module, record }) => (record ? [] : gapFor(module))),
  };
}
