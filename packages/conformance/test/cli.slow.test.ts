import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readGraph, replayCover } from "../src/index.js";
import { vaultDriver } from "./fixtures/vault-driver.js";
import { failureOf, fixture, scratch, vaultGraph, write } from "./vault.js";

const slow = { timeout: 60_000 };
const driverModule = fixture("vault-driver.js");
const bin = fixture("../../bin/capward-replay.js");

test("the printed command reproduces a failure, and passes once it is fixed", slow, async () => {
  const options = { driverModule, saveTo: join(scratch, "it's here") };
  const error = await failureOf(
    replayCover(vaultDriver("spelling"), readGraph(write(vaultGraph())), options),
  );
  const command = /replay: +(.*)/.exec(error.message)![1];
  const env = { ...process.env, VAULT_BUG: "spelling" };
  const broken = spawnSync(command, { shell: true, env, encoding: "utf8" });
  expect(broken).toMatchObject({ status: 1, stderr: expect.stringContaining("(picks 2)") });
  const fixed = spawnSync(process.execPath, [bin, driverModule, error.savedTrace], {
    encoding: "utf8",
  });
  expect(fixed).toMatchObject({ status: 0, stdout: expect.stringContaining("conforms, 1 step") });
});

test.each(["ts", "js"])("the printed command runs TypeScript, named as .%s", slow, async (end) => {
  writeFileSync(join(scratch, "bugs.ts"), 'export enum Bug { Full = "full" }');
  writeFileSync(
    join(scratch, "driver.ts"),
    `import type { Driver } from "@capward/conformance";
    import { Bug } from "./bugs.js";
    import { vaultDriver } from ${JSON.stringify(driverModule)};
    export default vaultDriver(Bug.Full) satisfies Driver<unknown>;`,
  );
  const options = { driverModule: join(scratch, `driver.${end}`), saveTo: scratch };
  const error = await failureOf(replayCover(vaultDriver("full"), write(vaultGraph()), options));
  const command = /replay: +(.*)/.exec(error.message)![1];
  expect(spawnSync(command, { shell: true, encoding: "utf8" })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("diverged at step 5"),
  });
});

test.each([
  [["absent.js", fixture("vault.itf.json")], "absent.js: there is no such driver"],
  [[], "Usage:"],
  [[driverModule, "absent.json"], "absent.json: cannot be read"],
  [[fixture("../../dist/index.js"), fixture("vault.itf.json")], "must be a driver"],
])("bad arguments exit with 2: %#", slow, (args, message) => {
  const result = spawnSync(process.execPath, [bin, ...args], { encoding: "utf8" });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
