import { readFileSync } from "node:fs";
import { compile, load, parse, typecheck } from "@informalsystems/quint/dist/src/cliCommands.js";
import { outputJson } from "@informalsystems/quint/dist/src/cliReporting.js";
import type { Job } from "../quint-verify/command.js";

/** Apalache reads a compiled spec as one JSON string, and its parser takes none longer. */
export const MAX_CHARACTERS = 20_000_000;

/** The length of the text that `quint verify` sends for a job, made by Quint's own stages. */
export async function sentSize({ file, module, invariants }: Job): Promise<number> {
  const args = { input: file, main: module, invariants, backend: "apalache", verbosity: 0 };
  const loaded = await load(args);
  const parsed = await loaded.asyncChain(parse);
  const typechecked = await parsed.asyncChain(typecheck);
  const compiled = await typechecked.asyncChain(compile);
  if (compiled.isLeft()) throw new Error(`Quint cannot compile ${file}: ${compiled.value.msg}`);
  const verifying = { ...compiled.value, modules: [compiled.value.mainModule] };
  return outputJson(verifying).length;
}

/**
 * The size of some of the jobs, by module. Compiling takes seconds, and jobs that import the same
 * modules differ by little, so the longest file stands for them unless it needs half the limit.
 */
export async function measureJobs(
  jobs: readonly Job[],
  limit: number = MAX_CHARACTERS,
): Promise<Record<string, number>> {
  const files = jobs
    .map((job) => {
      const text = readFileSync(job.file, "utf8");
      return { job, length: text.length, imports: text.match(/\bimport\s+[\w:]+/g)?.join() };
    })
    .sort((a, b) => b.length - a.length);
  const sizes: Record<string, number> = {};
  const roomy = new Set<string | undefined>();
  const seen = new Set<string | undefined>();
  for (const { job, imports } of files) {
    if (roomy.has(imports)) continue;
    const size = await sentSize(job);
    sizes[job.module] = size;
    if (size > limit) break;
    if (!seen.has(imports) && size < limit / 2) roomy.add(imports);
    seen.add(imports);
  }
  return sizes;
}
