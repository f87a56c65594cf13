import { join } from "node:path";
import { specNamed } from "../catalog/catalog.js";
import { withImports } from "../catalog/imports.js";
import type { Layout } from "../layout.js";
import { readJson } from "../read-json.js";
import { digest } from "../run/fingerprint.js";
import type { Law } from "./laws.js";

/** What the prover found for one definition. It is written only if every verdict was the right one. */
export interface ProofRecord {
  readonly format: "capward-proof-result";
  readonly version: 1;
  /** Of the definition and its twins, so that a record of an older text counts for nothing. */
  readonly digest: string;
  /** The invariants that were proved. */
  readonly proved: readonly string[];
  /** The twins for which the prover gave a counterexample. */
  readonly refuted: readonly string[];
}

/** A quick proof refutes no twin, so its record is kept apart. */
export const recordFile = (layout: Layout, spec: string, isQuick: boolean): string =>
  join(layout.build, isQuick ? "quick-proofs" : "proofs", `${spec}.json`);

export function digestOf(layout: Layout, spec: string): string {
  return digest(withImports([join(layout.root, specNamed(layout, spec).checkSource)]));
}

function readProof(
  layout: Layout,
  spec: string,
  isQuick: boolean,
): Partial<ProofRecord> | undefined {
  const record = readJson<ProofRecord>(recordFile(layout, spec, isQuick));
  return record?.version === 1 && record.digest === digestOf(layout, spec) ? record : undefined;
}

/** Whether the last run proved each of the law's invariants in its definition. */
export function isProved(
  layout: Layout,
  { definition, invariants }: Law,
  isQuick = false,
): boolean {
  const proved = readProof(layout, definition, isQuick)?.proved ?? [];
  return invariants[definition]?.every((name) => proved.includes(name)) ?? false;
}
