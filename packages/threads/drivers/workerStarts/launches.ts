// The arguments of `startWorker` for each row of the spec.
import { dirname, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { SHARE_ENV } from "node:worker_threads";
import { combine, defineScope, restrict, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring } from "@capward/runtime";

export const JOB = fileURLToPath(new URL("./job.cjs", import.meta.url));
export const all = testRoot().grant("*");

export interface Launch {
  readonly thread?: Cap;
  readonly file?: unknown;
  readonly cap?: unknown;
  readonly options?: object;
  /** For each scope: its name, a permission, a target inside and one outside. */
  readonly questions?: readonly string[][];
}

const scoped = (recipe?: { module: string; maker: string; data: unknown }): Cap =>
  all.within(defineScope("*", () => true, { name: "mine", recipe }));
const custom = (): Cap => restrict(all, { name: "mine" }).cap;

function shiftingEnv(): object {
  let reads = 0;
  const listKeys = (): string[] => (reads++ === 0 ? ["CAPWARD_READ"] : []);
  // Were it asked twice, this would first deny having flags, and then list other variables.
  return new Proxy({ CAPWARD_READ: "1" }, { ownKeys: listKeys, has: () => true });
}

async function stdScopes(): Promise<Launch> {
  const { dir, envVars, hosts, programs, publicHosts, workerFiles } = await import("@capward/std");
  const cap = combine(
    all.within(dir(dirname(JOB))),
    all.narrow("net.listen").within(hosts("app.test")),
    all.narrow("net.connect").within(publicHosts()),
    all.within(envVars("APP_*")),
    all.within(programs("sleep")),
    all.within(workerFiles(dir(dirname(JOB)))),
    // Holds the families, and admits no target that is asked about.
    all.within(hosts("unasked.test")),
  );
  const questions = [
    ["dir", "fs.read", JOB, "/capward"],
    ["hosts", "net.listen", "app.test:80", "other.test:80"],
    ["publicHosts", "net.connect", "app.test:80", "localhost:80"],
    ["envVars", "env.read", "APP_PORT", "HOME"],
    ["programs", "process.spawn", "sleep", "sh"],
    ["workerFiles", "process.thread", JOB, "/capward/job.js"],
  ];
  return { cap, questions };
}

export const LAUNCHES: Record<string, () => Launch | Promise<Launch>> = {
  emptyFile: () => ({ file: "" }),
  numberForFile: () => ({ file: 1 }),
  webUrl: () => ({ file: new URL("https://app.test/job.js") }),
  eval: () => ({ options: { eval: true } }),
  nullCaps: () => ({ options: { caps: null } }),
  textCaps: () => ({ options: { caps: "cap" } }),
  forgedCap: () => ({ cap: {} }),
  lacking: () => ({ thread: all.narrow("fs"), file: "job.js" }),
  lackingAndUnsendable: () => ({ thread: all.narrow("fs"), file: "job.js", cap: custom() }),
  otherFile: () => ({ file: "other.js" }),
  otherUrl: () => ({ file: new URL("file:///capward/other.js") }),
  execArgv: () => ({ options: { execArgv: [] } }),
  nodeOptions: () => ({ options: { env: { NODE_OPTIONS: "" } } }),
  customRestriction: () => ({ cap: custom() }),
  customClock: () => ({ cap: expiring(all, { ms: 1, clock: () => 0 }).cap }),
  noRecipe: () => ({ cap: scoped() }),
  unclonableRecipe: () => ({ cap: scoped({ module: "", maker: "", data: custom }) }),
  relativePath: () => ({ file: relative(process.cwd(), JOB) }),
  urlText: () => ({ file: pathToFileURL(JOB).href }),
  nullEnv: () => ({ options: { env: null } }),
  sharedEnv: () => ({ options: { env: SHARE_ENV } }),
  shiftingEnv: () => ({ options: { env: shiftingEnv() } }),
  missingFile: () => ({ file: `${JOB}.missing` }),
  // Node would try this name with ".js" added, and find a file that no scope has judged.
  fileWithoutEnding: () => ({ file: JOB.replace("job.cjs", "taker") }),
  wrongMaker: () => ({ cap: scoped({ module: "node:path", maker: "nobody", data: 0 }) }),
  stdScopes,
};
