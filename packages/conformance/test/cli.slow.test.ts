import { spawnSync } from "node:child_process";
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

test.each([
  [[], "Usage:"],
  [[driverModule, "absent.json"], "absent.json: cannot be read"],
  [[fixture("../../dist/index.js"), fixture("vault.itf.json")], "must be a driver"],
])("bad arguments exit with 2: %#", slow, (args, message) => {
  const result = spawnSync(process.execPath, [bin, ...args], { encoding: "utf8" });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
