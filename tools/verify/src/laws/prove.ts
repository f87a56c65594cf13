import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { loadSpec, prove } from "@capward/checker";
import { readCatalog, type SpecEntry } from "../catalog/catalog.js";
import { twinLoader } from "../check/twins.js";
import type { Layout } from "../layout.js";
import { ALL_LAWS, definitionsNamed, type Definition } from "./definitions.js";
import { digestOf, recordFile, type ProofRecord } from "./record.js";

/** Proves one definition, and has the prover refute each of its twins. It throws if either fails. */
async function proveOne(
  layout: Layout,
  entry: SpecEntry,
  definition: Definition,
  isQuick: boolean,
): Promise<ProofRecord> {
  const main = "part" in definition ? definition.part : entry.name;
  const options = { main, invariant: ALL_LAWS };
  const digest = digestOf(layout, entry.name);
  const proof = await prove(loadSpec(`specs/${entry.subject}/${main}.qnt`, layout.root), options);
  if (proof.verdict !== "proved") throw new Error(`${proof.verdict}: ${proof.cause}`);
  const proved = proof.conjuncts;
  const record = { format: "capward-proof-result", version: 1, digest, proved } as const;
  if (isQuick) return { ...record, refuted: [] };

  const twins = entry.instances.filter(
    ({ kind, invariants }) =>
      kind === "violates" && (!("part" in definition) || invariants.includes(definition.invariant)),
  );
  if (twins.length === 0) throw new Error(`${main} has no twin to refute`);
  const load = twinLoader(layout, entry);
  for (const twin of twins) {
    // With the twin's mistake, and without its bounds.
    const broken = await prove(load(twin), options);
    // "unknown" would not show that the prover can tell the twin from the definition.
    if (broken.verdict !== "not-inductive")
      throw new Error(`the twin ${twin.module} must be refuted, but is "${broken.verdict}"`);
  }
  return { ...record, refuted: twins.map(({ module }) => module) };
}

/** Proves the named definitions, or all, and records the results. A quick run proves only the laws, and refutes no twin. True if all is well. */
export async function proveLaws(
  layout: Layout,
  only: readonly string[],
  isQuick: boolean,
  print: (line: string) => void,
): Promise<boolean> {
  let passed = true;
  const jobs = definitionsNamed(only)
    .filter((definition) => !isQuick || !("part" in definition))
    .flatMap((definition) =>
      readCatalog(layout, [definition.spec]).map((entry) => ({ definition, entry })),
    );
  for (const { definition, entry } of jobs) {
    const [file, start] = [recordFile(layout, entry.name, isQuick), performance.now()];
    rmSync(file, { force: true });
    try {
      const record = await proveOne(layout, entry, definition, isQuick);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, JSON.stringify(record));
      const seconds = ((performance.now() - start) / 1000).toFixed(1);
      print(`ok   ${entry.name} (proved, ${record.refuted.length} twins refuted, ${seconds} s)`);
    } catch (error) {
      print(`FAIL ${entry.name}: ${error instanceof Error ? error.message : String(error)}`);
      passed = false;
    }
  }
  return passed;
}
