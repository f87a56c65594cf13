import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { testRoot } from "@capward/core/testing";
import { sandbox } from "@capward/sandbox";
import { beforeAll, describe, expect, test } from "vitest";
import { canConfine, compile, temporary } from "./guards/setup.js";

const PROGRAM = `
  import { claimRoot } from "@capward/core"; import { sandbox } from "@capward/sandbox";
  const { reason } = sandbox.support();
  const starts = await sandbox.execFile(claimRoot().grant("*"), "/bin/true").then(() => true, () => false);
  console.log(JSON.stringify({ reason, starts }));`;
const ARGS = ["--input-type=module", "-e", PROGRAM];
const cwd = import.meta.dirname;
const run = promisify(execFile);

describe.runIf(canConfine())("support() agrees with a start", () => {
  let filtered: string;
  beforeAll(() => void (filtered = compile("filtered")));
  const under = async (filter: string) =>
    JSON.parse((await run(filtered, [filter, process.execPath, ...ARGS], { cwd })).stdout);
  const no = (words: string) => ({ reason: expect.stringContaining(words), starts: false });

  test("under a harmless filter", async () => {
    expect(await under("harmless")).toEqual({ starts: true });
  });

  test("under a parent that holds a listener", async () => {
    expect(await under("listener")).toEqual(no("holds a seccomp listener"));
  });

  test.each(["close_range", "landlock_restrict_self", "landlock_add_rule", "memfd_create"])(
    "where %s is blocked",
    async (call) => expect(await under(call)).toEqual(no(call)),
  );

  test("with room for another Landlock domain, and with none", async () => {
    const landlocked = compile("landlocked");
    const within = async (domains: number) =>
      JSON.parse(
        (await run(landlocked, [`${domains}`, process.execPath, ...ARGS], { cwd })).stdout,
      );
    expect(await within(1)).toEqual({ starts: true });
    expect(await within(16)).toEqual(no("Landlock domains"));
  });

  test("in a program that only has Node built in", async () => {
    const electron = 'data:text/javascript,process.versions.electron = "1"';
    const { stdout } = await run(process.execPath, ["--import", electron, ...ARGS], { cwd });
    expect(JSON.parse(stdout)).toEqual(no("Node built in"));
  });

  test("where TMPDIR is missing", async () => {
    const env = { TMPDIR: join(temporary(), "gone") };
    const { stdout } = await run(process.execPath, ARGS, { cwd, env });
    expect(JSON.parse(stdout)).toEqual(no("TMPDIR"));
  });

  test("inside a sandbox", async () => {
    const cap = testRoot().grant("fs.read", "process.spawn.confined");
    const { stdout } = await sandbox.execFile(cap, process.execPath, ARGS, { cwd });
    expect(JSON.parse(stdout)).toEqual(no("sandboxes do not nest"));
  });
});
