import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { conform, findDivergence, readTrace } from "@capward/conformance";
import type { Layout, ReplayResult, SpecEntry } from "../index.js";
import { loadDriver } from "./load.js";

const SEED = Number(process.env["CAPWARD_SEED"] ?? 1);

/** Replays one spec against the packages, and records what was replayed. */
export async function conformSpec(layout: Layout, { name, instances }: SpecEntry): Promise<string> {
  rmSync(layout.replay(name), { force: true });
  const driver = await loadDriver(layout.root, name);
  const files = readdirSync(layout.tracesOf(name)).map((file) => join(layout.tracesOf(name), file));
  const isTwin = (file: string): boolean => /counterexample-\w+\.itf\.json$/.test(file);

  const result = await conform(driver, {
    graphs: instances
      .filter(({ kind }) => kind === "holds")
      .map((i) => layout.graph(name, i.module)),
    traces: files.filter((file) => !isTwin(file)),
    seed: SEED,
    saveTo: join(layout.build, "failures", name),
    replayCommand: (file) => `npm run -s replay -- ${relative(layout.root, file)}`,
  });
  for (const file of files.filter(isTwin)) {
    if (await findDivergence(driver, readTrace(file))) continue;
    throw new Error(`the code does what a broken twin does: ${relative(layout.root, file)}`);
  }

  const record: ReplayResult = { instances: result.graphs, traces: files.length };
  mkdirSync(dirname(layout.replay(name)), { recursive: true });
  writeFileSync(layout.replay(name), JSON.stringify(record));
  return `${name}: ${result.steps} steps conform`;
}
