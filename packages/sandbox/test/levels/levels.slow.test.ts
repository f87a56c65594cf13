// Runs other tests again with this kernel's features lowered, its Landlock ruleset included.
import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { canConfine, temporary } from "../guards/setup.js";
import { LEVELS } from "./levels.js";

const PACKAGE = join(import.meta.dirname, "../..");
const ROOT = join(PACKAGE, "../..");
const GRAPH = "build/specs/confinement/confinementTable.graph.json";
/** Not the drivers' usual place, from which another task may be reading. */
const DRIVERS = "build/level-drivers";
const TIMEOUT_MS = 900_000;

const GUARDS = ["files", "processes", "signals", "sockets"].map((name) => `guards/${name}.test.ts`);
/** The long ones, for the level at which every stand-in is in use. */
const LONG = [
  "guards/races.slow.test.ts",
  "guards/command.slow.test.ts",
  "command/shell.slow.test.ts",
  "unix-sockets.slow.test.ts",
];

/** Gives what Node printed, and fails with it. */
function node(args: string[], level?: object): Promise<string> {
  const env = { ...process.env, NO_COLOR: "1", CAPWARD_TEST_FEATURES: JSON.stringify(level) };
  return new Promise((resolve, reject) => {
    const options = { cwd: PACKAGE, env, maxBuffer: Infinity };
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      error ? reject(new Error(stdout + stderr)) : resolve(stdout),
    );
  });
}

describe.runIf(canConfine())(
  "with the features of an older kernel",
  { timeout: TIMEOUT_MS },
  () => {
    beforeAll(async () => {
      await node([`${ROOT}/node_modules/typescript/bin/tsc`, "-p", "drivers", "--outDir", DRIVERS]);
      // Under Turbo, the task that checks the specs has made it.
      if (!existsSync(join(PACKAGE, GRAPH)))
        await node([`${ROOT}/tools/verify/dist/cli.js`, "check", "confinement"]);
    }, TIMEOUT_MS);

    // Level 5 has the filter and the ruleset of level 4, and the sockets of the newest.
    describe.each([2, 3, 4] as const)("Landlock %i", (version) => {
      test.concurrent("the guards hold", async () => {
        const files = [...GUARDS, ...(version === 2 ? LONG : [])];
        const report = join(temporary(), "report.json");
        const flags = ["--dir=test", "--reporter=dot", "--reporter=json", `--outputFile=${report}`];
        await node(
          [`${ROOT}/node_modules/vitest/vitest.mjs`, "run", ...flags, ...files],
          LEVELS[version],
        );
        const ran = JSON.parse(readFileSync(report, "utf8")).testResults.filter((file) =>
          file.assertionResults.some(({ status }) => status === "passed"),
        );
        expect(ran).toHaveLength(files.length);
      });

      test.concurrent("the confinement table has the same outcomes", async () => {
        const driver = `${DRIVERS}/sandbox/drivers/confinement.js`;
        const output = await node(["test/levels/replay.mjs", driver, GRAPH], LEVELS[version]);
        expect(output).toMatch(/^[1-9]\d* steps conform/);
      });
    });
  },
);
