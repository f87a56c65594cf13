// Runs Stryker with the specs as the only tests, and prints the score. Arguments narrow the files.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Stryker } from "@stryker-mutator/core";
import { DRIVER_FLAGS } from "../replay/processes.js";
import { copyInto, ROOT } from "./sandbox.js";
import { score } from "./score.js";
import { writeSlices } from "./slices.js";

const FILES = [
  "packages/core/src/**/*.ts",
  // The back door and `smallestGrant` decide nothing.
  "!packages/core/src/unchecked.ts",
  "packages/runtime/src/**/*.ts",
  "!packages/runtime/src/log/smallest-grant.ts",
  "packages/typestate/src/machine/{engine,handle}.ts",
  "packages/std/src/{fs,net,env,subprocess}/scopes.ts",
  "packages/std/src/fs/resolve/located.ts",
  "packages/std/src/net/hosts/*.ts",
];

const directory = join(ROOT, "build/mutation");
const project = join(directory, "project");
rmSync(directory, { recursive: true, force: true });
copyInto(project);
writeFileSync(
  join(directory, "slices.json"),
  JSON.stringify(writeSlices(join(directory, "slices"))),
);
// Stryker splits its build command at spaces, so that cannot hold a path.
writeFileSync(
  join(project, "build-sandbox.mjs"),
  `import { build } from ${JSON.stringify(import.meta.resolve("./sandbox.js"))}; build(process.cwd());`,
);
process.chdir(project);

const results = await new Stryker({
  mutate: process.argv.length > 2 ? process.argv.slice(2) : FILES,
  plugins: [new URL("./runner.js", import.meta.url).href],
  testRunner: "specs",
  testRunnerNodeArgs: DRIVER_FLAGS,
  buildCommand: "node build-sandbox.mjs",
  // Stryker cannot read a configuration with TypeScript 7, and does not need to.
  tsconfigFile: "none",
  disableTypeChecks: false,
  symlinkNodeModules: false,
  coverageAnalysis: "perTest",
  concurrency: 2,
  timeoutMS: 30_000,
  dryRunTimeoutMinutes: 15,
  reporters: ["progress-append-only", "html", "json"],
  htmlReporter: { fileName: join(directory, "index.html") },
  jsonReporter: { fileName: join(directory, "report.json") },
}).runMutationTest();

process.exitCode = score(results, project) ? 0 : 1;
