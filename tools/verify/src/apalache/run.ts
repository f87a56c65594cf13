import { once } from "node:events";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { dirname } from "node:path";
import { readCatalog } from "../catalog/catalog.js";
import type { Layout } from "../layout.js";
import { quintVerify } from "../quint-verify/command.js";
import { obstacle, quintHome } from "./installation.js";
import { MAX_STEPS, jobsOf } from "./jobs.js";
import { recordFile, summary, type ApalacheResult } from "./record.js";
import { MAX_CHARACTERS, measureJobs } from "./size.js";

const FLAGS = ["--if-installed", "--download"];

/** Runs `quint verify` with Apalache itself, as a second opinion, on the named specs, or all. True if all is well. */
export async function runApalache(
  layout: Layout,
  args: readonly string[],
  print: (line: string) => void,
): Promise<boolean> {
  const flags = args.filter((arg) => arg.startsWith("-"));
  if (flags.length > 1 || flags.some((flag) => !FLAGS.includes(flag)))
    throw new Error(`expected at most one of ${FLAGS.join(" and ")}, got ${flags.join(" ")}`);
  const only = args.filter((arg) => !flags.includes(arg));
  const catalog = readCatalog(layout, only);
  const file = recordFile(layout);
  rmSync(file, { force: true });
  mkdirSync(dirname(file), { recursive: true });
  function record(status: ApalacheResult["status"], detail: string): void {
    const result: ApalacheResult = {
      format: "capward-apalache-result",
      version: 1,
      status,
      detail,
    };
    writeFileSync(file, `${JSON.stringify(result)}\n`);
    print(summary(result));
  }

  const cause = obstacle(flags.includes("--download"));
  if (cause !== undefined && flags.includes("--if-installed")) {
    record("not run", cause);
    return true;
  }
  const jobs = jobsOf(layout, catalog);
  const tooLarge = Object.entries(await measureJobs(jobs)).find(([, n]) => n > MAX_CHARACTERS);
  if (tooLarge) {
    const [module, size] = tooLarge;
    const limit = `Apalache reads at most ${MAX_CHARACTERS}`;
    record("failed", `for ${module} it would send ${size} characters, and ${limit}`);
    return false;
  }
  if (cause !== undefined) {
    record("not run", cause);
    print("FAIL Java and Apalache are required. With --download, Quint fetches Apalache.");
    return false;
  }

  let passed = 0;
  for (const job of jobs) {
    const verdict = await quintVerify(job, {
      folder: dirname(file),
      port: await freePort(),
      env: { QUINT_HOME: quintHome() },
    });
    const subject = `${job.module}: ${job.invariants.join(", ")}`;
    const found = verdict.kind === "error" ? verdict.cause : verdict.kind;
    if (verdict.kind === job.expected) {
      passed++;
      print(`ok   ${subject} (${found})`);
    } else print(`FAIL ${subject}\n     expected: ${job.expected}\n     found: ${found}`);
  }
  const scope = only.length > 0 ? `only ${only.join(", ")}` : "every spec";
  record(
    passed === jobs.length ? "passed" : "failed",
    `${passed} of ${jobs.length} verdicts as expected (${scope}, up to ${MAX_STEPS} steps)`,
  );
  return passed === jobs.length;
}

// Quint would use any server on its default port, even the last job's as it shuts down.
async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
