// Stryker's test runner. Its only tests are replays of the specs' transitions.
import { readFileSync } from "node:fs";
import { register } from "node:module";
import { join } from "node:path";
import { readGraph, replayCover, type Driver, type Graph } from "@capward/conformance";
import type { MutantCoverage } from "@stryker-mutator/api/core";
import { declareValuePlugin, PluginKind } from "@stryker-mutator/api/plugin";
import {
  DryRunStatus,
  MutantRunStatus,
  TestStatus,
  type TestResult,
  type TestRunner,
} from "@stryker-mutator/api/test-runner";
import { loadDriver } from "../replay/load.js";
import { ROOT } from "./sandbox.js";
import type { Slice } from "./slices.js";

/** A mutant that outlives this many slices of each large instance counts as a survivor, so the score is a lower bound. */
const SLICES_OF_EACH_INSTANCE = 2;
/** These replay on real files, sockets and children, and are too slow to run for any but std's mutants. */
const SLOW = /^(files|redirects|environment|scopes)$/;

const COSTLY = /^(argumentsTable|attenuationRoot|redirects|environmentChildren)/;

interface Switch {
  activeMutant?: string;
  currentTestId?: string;
  hitCount?: number;
  hitLimit?: number;
  mutantCoverage?: MutantCoverage;
}
const stryker: Switch = ((globalThis as { __stryker__?: Switch }).__stryker__ ??= {});
const slices = JSON.parse(
  readFileSync(join(ROOT, "build/mutation/slices.json"), "utf8"),
) as Slice[];
// Most steps are refusals, and capturing their stacks would be most of the work.
Error.stackTraceLimit = 0;
const graphs = new Map<Slice, Graph>();

register("./fresh-modules.js", import.meta.url);
/** These remember answers, which would hide a mutant, or pass its wrong answer on to the next. */
const CACHES = /(names|host)\.ts$/;
let query = "";

const driverOf = (spec: string): Promise<Driver<unknown>> => loadDriver(process.cwd(), spec, query);

/** The failure, if there is one. It ends at the first wrong step, with no shrinking. */
async function replay(slice: Slice): Promise<string | undefined> {
  const graph = graphs.get(slice) ?? readGraph(slice.file);
  graphs.set(slice, graph);
  try {
    await replayCover(await driverOf(slice.spec), graph, { saveTo: false, shrink: false });
    return undefined;
  } catch (error) {
    return String((error as Error).message).slice(0, 300);
  }
}

/** Evenly spread slices of each instance, one instance after another, so that a kill comes early. */
function chosen(ids: readonly string[] | undefined, file: string): Slice[] {
  const [isStd, isTypestate] = ["std", "typestate"].map((name) =>
    file.includes(join("packages", name)),
  );
  const covering = (ids?.length ? ids.map((id) => slices[Number(id)] as Slice) : slices).filter(
    ({ spec, instance }) =>
      SLOW.test(spec) === isStd &&
      (instance !== "attenuationRoot" || /capability|list|intrinsics/.test(file)),
  );
  const groups = [...new Set(covering.map(({ instance }) => instance))].map((name) =>
    covering.filter(({ instance }) => instance === name),
  );
  const turns = Array.from({ length: SLICES_OF_EACH_INSTANCE }, (_, turn) =>
    groups.map(
      (group) => group[Math.floor((turn * group.length) / SLICES_OF_EACH_INSTANCE)] as Slice,
    ),
  );
  const whole = isTypestate ? /^typestate/ : /^(uses|arguments|scopes|runtimeOpen)/;
  return [
    ...new Set([...turns.flat(), ...covering.filter(({ instance }) => whole.test(instance))]),
  ].sort((a, b) => Number(COSTLY.test(a.instance)) - Number(COSTLY.test(b.instance)));
}

const runner: TestRunner = {
  capabilities: () => ({ reloadEnvironment: true }),
  async init() {
    for (const spec of new Set(slices.map((slice) => slice.spec))) await driverOf(spec);
  },
  async dryRun() {
    const tests: TestResult[] = [];
    for (const [i, slice] of slices.entries()) {
      const start = performance.now();
      stryker.currentTestId = String(i);
      const failureMessage = await replay(slice);
      // Stryker adds these up for a mutant's time limit, and only some of them are run.
      const test = {
        id: String(i),
        name: `${slice.instance} ${i}`,
        timeSpentMs: (performance.now() - start) / 50,
      };
      tests.push(
        failureMessage
          ? { ...test, status: TestStatus.Failed, failureMessage }
          : { ...test, status: TestStatus.Success },
      );
    }
    stryker.currentTestId = undefined;
    return { status: DryRunStatus.Complete, tests, mutantCoverage: stryker.mutantCoverage };
  },
  async mutantRun({ activeMutant, testFilter, hitLimit, mutantActivation }) {
    Object.assign(stryker, {
      activeMutant: activeMutant.id,
      hitCount: 0,
      hitLimit: hitLimit && hitLimit + 1e5,
    });
    query =
      mutantActivation === "static" || activeMutant.static || CACHES.test(activeMutant.fileName)
        ? `?fresh=${activeMutant.id}`
        : "";
    const run = chosen(testFilter, activeMutant.fileName);
    try {
      for (const [i, slice] of run.entries()) {
        const failureMessage = await replay(slice);
        if (failureMessage)
          return {
            status: MutantRunStatus.Killed,
            killedBy: [String(slices.indexOf(slice))],
            failureMessage,
            nrOfTests: i + 1,
          };
      }
      return { status: MutantRunStatus.Survived, nrOfTests: run.length };
    } finally {
      Object.assign(stryker, { activeMutant: undefined, hitCount: undefined, hitLimit: undefined });
    }
  },
};

export const strykerPlugins: unknown[] = [
  declareValuePlugin(PluginKind.TestRunner, "specs", runner),
];
