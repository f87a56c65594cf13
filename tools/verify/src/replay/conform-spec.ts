import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import {
  conform,
  findDivergence,
  readGraph,
  readTrace,
  replayCover,
  replayTrace,
  type ConformOptions,
  type Driver,
} from "@capward/conformance";
import { exploredOf } from "../catalog/catalog.js";
import type { Layout, ReplayResult, SpecEntry } from "../index.js";
import { importDriver } from "./load.js";

const SEED = Number(process.env["CAPWARD_SEED"] ?? 1);

type Replayed = { graphs: ReplayResult["instances"]; steps: number };

/** One small instance need not reach each action and outcome of the driver, as `conform` demands. */
async function replayOnce(driver: Driver<unknown>, options: ConformOptions): Promise<Replayed> {
  const found = { graphs: {}, steps: 0 };
  for (const graph of options.graphs.map((file) => readGraph(file))) {
    const { steps, ...counts } = await replayCover(driver, graph, options);
    Object.assign(found.graphs, { [graph.main]: counts });
    found.steps += steps;
  }
  for (const file of options.traces) await replayTrace(driver, readTrace(file), options);
  return found;
}

/**
 * Replays one spec against the packages, and records what was replayed. A quick replay takes each
 * transition of the smallest instance and each committed trace, and no random walk.
 */
export async function conformSpec(
  layout: Layout,
  entry: SpecEntry,
  isQuick: boolean,
): Promise<string> {
  const { name } = entry;
  const recordFile = layout.replay(name, isQuick);
  rmSync(recordFile, { force: true });
  const { default: driver, whyNot, walks } = await importDriver(layout.root, name);
  const notRun = whyNot?.();
  if (notRun !== undefined) {
    if (process.env["CI"]) throw new Error(`it must be replayed in CI, but ${notRun}`);
    record(recordFile, { instances: {}, notRun });
    return `${name}: not run: ${notRun}`;
  }
  const files = readdirSync(layout.tracesOf(name)).map((file) => join(layout.tracesOf(name), file));
  const isTwin = (file: string): boolean => /counterexample-\w+\.itf\.json$/.test(file);

  const result = await (isQuick ? replayOnce : conform)(driver, {
    graphs: exploredOf(entry, isQuick).map(({ module }) => layout.graph(name, module)),
    traces: files.filter((file) => !isTwin(file)),
    seed: SEED,
    ...(walks === undefined ? {} : { runs: walks }),
    saveTo: join(layout.build, "failures", name),
    replayCommand: (file) => `npm run -s replay -- ${relative(layout.root, file)}`,
  });
  for (const file of files.filter(isTwin)) {
    if (await findDivergence(driver, readTrace(file))) continue;
    throw new Error(`the code does what a broken twin does: ${relative(layout.root, file)}`);
  }

  record(recordFile, { instances: result.graphs, traces: files.length });
  return `${name}: ${result.steps} steps conform`;
}

function record(file: string, result: ReplayResult): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(result));
}
