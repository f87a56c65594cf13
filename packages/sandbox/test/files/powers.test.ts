import { execFileSync, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { sandbox } from "@capward/sandbox";
import { hosts } from "@capward/std";
import { capFor, root } from "../guards/modes.mjs";
import { canConfine, compile, outcomesOf, temporary } from "../guards/setup.js";

const ALLOWED = ["own_owner", "granted_low_port", "shared_directory", "kept_read", "kept_times"];
const powers = () => /CapEff.*/.exec(readFileSync("/proc/thread-self/status", "utf8"))![0];

describe.runIf(process.getuid!() === 0 && canConfine())("an owner that is root", () => {
  let probe: string;
  beforeAll(() => void (probe = compile("../files/powers")));

  function run(attempts: string[], mode?: string) {
    const cwd = temporary();
    const script = `mkdir -m 1777 sticky; mkdir closed; touch theirs sticky/one sticky/two sticky/program
      chmod 600 theirs; chown -R 54321:54321 theirs sticky closed`;
    execFileSync("sh", ["-ec", script], { cwd });
    const options = { cwd, env: { PORT: "1019" } };
    if (!mode) return outcomesOf(spawn(probe, attempts, options));
    const listen = root.grant("net.listen").within(hosts("127.0.0.1:1019"));
    const cap = capFor(mode, cwd, [dirname(probe)], listen);
    return outcomesOf(sandbox.spawn(cap, probe, attempts, options));
  }

  test.for(["Landlock alone", "patterns"])("lends no power to its child, with %s", async (mode) => {
    const refused = ["give_away", "give_to_group", "set_id", "set_id_of_theirs"];
    refused.push("set_id_at_creation", "set_id_by_mknod");
    const [attempts, before] = [[...ALLOWED, ...refused], powers()];
    const [free, confined] = [await run(attempts), await run(attempts, mode)];
    for (const name of attempts) {
      expect([free[name], confined[name]], name).toEqual([
        "ok",
        ALLOWED.includes(name) ? "ok" : "EPERM",
      ]);
    }
    expect(powers()).toBe(before);
  });

  test("lends none that the child has given up since it started", async () => {
    const attempts = "read truncate mode times link unlink rename mkdir symlink"
      .split(" ")
      .map((name) => `powerless_${name}`);
    const free = await run(attempts);
    expect(free).toMatchObject({ powerless_read: "EACCES", powerless_unlink: "EPERM" });
    expect(await run(attempts, "patterns")).toEqual(free);
  });
});
