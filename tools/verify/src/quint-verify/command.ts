// Runs Quint's own command, unmodified, in a process of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { readVerdict, type Verdict } from "./verdict.js";

const QUINT = createRequire(import.meta.url).resolve("@informalsystems/quint/dist/src/cli.js");
/** Several specs tell stories that end, and a state with no next step is no fault there. */
const CONFIG = join(import.meta.dirname, "../../no-deadlocks.json");
const TIMEOUT_MS = 10 * 60_000;

/** One call of `quint verify`. */
export interface Job {
  /** Holds this instance alone, since Quint sends tables that cover its whole input. */
  readonly file: string;
  readonly module: string;
  readonly invariants: readonly string[];
  readonly steps: number;
  readonly expected: "holds" | "violated";
}

export interface Surroundings {
  /** Quint runs there, and leaves its report. */
  readonly folder: string;
  readonly port: number;
  readonly env: Readonly<Record<string, string>>;
}

/** The arguments of the `quint` command. */
export function argumentsOf(job: Job, place: { out: string; port: number }): string[] {
  return [
    "verify",
    job.file,
    // Quint's name for the protocol, whichever server answers.
    "--backend=apalache",
    `--main=${job.module}`,
    `--max-steps=${job.steps}`,
    `--server-endpoint=127.0.0.1:${place.port}`,
    // Without this, Quint would download its Rust evaluator in order to print a counterexample.
    `--out=${place.out}`,
    `--apalache-config=${CONFIG}`,
    "--invariants",
    ...job.invariants,
  ];
}

export async function quintVerify(job: Job, { folder, port, env }: Surroundings): Promise<Verdict> {
  const out = join(folder, `${job.module}.out.json`);
  // An earlier report must not pass for this one.
  rmSync(out, { force: true });
  // Quint's type checker makes little but short-lived garbage.
  const args = ["--max-semi-space-size=64", QUINT, ...argumentsOf(job, { out, port })];
  const child = spawn(process.execPath, args, {
    cwd: folder,
    env: { ...process.env, ...env },
    stdio: ["ignore", "ignore", "pipe"],
    timeout: TIMEOUT_MS,
  });
  const [stderr] = await Promise.all([text(child.stderr), once(child, "close")]);
  const report = existsSync(out) ? readFileSync(out, "utf8") : undefined;
  // It repeats the compiled spec, which can be megabytes.
  rmSync(out, { force: true });
  return readVerdict({ exitCode: child.exitCode, report, stderr });
}
