import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import {
  checkAgainstSource,
  offlineQuint,
  readRequest,
  serve,
  type Engine,
  type Serving,
} from "@capward/checker/internal";
import type { Layout } from "../layout.js";
import { digest, toolsDigest } from "../run/fingerprint.js";
import { argumentsOf, quintVerify } from "./command.js";
import { planJobs, type PlannedJob } from "./plan.js";
import { readRecord, recordFile, recordsFolder, type VerifyRecord } from "./record.js";

const LANES = 2;

/** Takes one job at a time, so that each answer that its servers give is that job's. */
class Lane {
  readonly #servers = new Map<Engine, Serving>();
  #answered: Engine[] = [];
  #args: string[] = [];

  /** Gives what went wrong, if anything did. */
  async run(
    job: PlannedJob,
    folder: string,
    env: Record<string, string>,
  ): Promise<string | undefined> {
    const { engine, expected, steps } = job;
    const onAnswer = (answer: { engine: Engine }): void => void this.#answered.push(answer.engine);
    // Quint's flattening can change a spec's meaning, so the request is compared with the file.
    const vet = (config: string): void => checkAgainstSource(this.#args, readRequest(config).spec);
    const server = this.#servers.get(engine) ?? (await serve({ engine, onAnswer, vet }));
    this.#servers.set(engine, server);
    this.#answered = [];
    this.#args = argumentsOf(job, { out: "", port: server.port }).slice(1);
    const verdict = await quintVerify(job, { folder, port: server.port, env });
    if (verdict.kind === "error") return verdict.cause;
    if (this.#answered.join() !== engine) return `the verdict did not come from ${engine}`;
    if (verdict.kind !== expected) return `expected: ${expected}; found: ${verdict.kind}`;
    if (verdict.kind === "violated" && verdict.steps !== steps)
      return `its counterexample has ${verdict.steps} steps, and the committed one ${steps}`;
    return undefined;
  }

  close(): void {
    for (const server of this.#servers.values()) server.close();
  }
}

/** Runs `quint verify` against the checker's server, on the named specs or all. True if all is well. */
export async function runQuintVerify(
  layout: Layout,
  only: readonly string[],
  isQuick: boolean,
  print: (line: string) => void,
): Promise<boolean> {
  const queue = planJobs(layout, only, isQuick);
  if (queue.length === 0) throw new Error("there is nothing for quint verify to check");
  const folder = recordsFolder(layout);
  mkdirSync(folder, { recursive: true });
  const tools = toolsDigest();
  const offline = offlineQuint();
  let passed = true;

  async function check(lane: Lane, job: PlannedJob): Promise<void> {
    const { spec, module, engine, steps, invariants, expected } = job;
    const inputs = [tools, digest([job.file]), engine, steps, ...invariants].join();
    const subject = `${module}: ${expected}, by ${engine} in ${steps} steps`;
    if (readRecord(layout, spec, module)?.digest === inputs)
      return print(`ok   ${subject} (unchanged)`);
    const [file, start] = [recordFile(layout, spec, module), performance.now()];
    rmSync(file, { force: true });
    const problem = await lane.run(job, folder, { ...offline.env });
    if (problem !== undefined) {
      passed = false;
      return print(`FAIL ${module}: ${problem}`);
    }
    const format = "capward-quint-verify-result";
    const record: VerifyRecord = { format, version: 1, digest: inputs, engine, steps };
    writeFileSync(file, JSON.stringify(record));
    return print(`ok   ${subject} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
  }

  const lanes = Array.from({ length: LANES }, () => new Lane());
  try {
    await Promise.all(
      lanes.map(async (lane) => {
        for (let job = queue.shift(); job; job = queue.shift()) await check(lane, job);
      }),
    );
  } finally {
    for (const lane of lanes) lane.close();
    offline.remove();
  }
  return passed;
}
