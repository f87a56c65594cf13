import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { sandbox } from "@capward/sandbox";
import { capFor } from "../guards/modes.mjs";
import { canConfine, compile, makeFiles, outcomesOf } from "../guards/setup.js";

describe.runIf(canConfine())("a served call", () => {
  let probe: string;
  beforeAll(() => void (probe = compile("../files/corners")));

  /** Expects these outcomes when confined. Unconfined they are the same, or all pass if `refused`. */
  async function check(
    expected: Record<string, string>,
    { mode = "patterns", refused = false } = {},
  ) {
    const attempts = Object.keys(expected);
    const [twin, { top, work, env }] = [makeFiles(), makeFiles()];
    const cap = capFor(mode, work, [dirname(probe), `${top}/shown`]);
    const [free, confined] = await Promise.all([
      outcomesOf(spawn(probe, attempts, { cwd: twin.work, env: twin.env })),
      outcomesOf(sandbox.spawn(cap, probe, attempts, { cwd: work, env })),
    ]);
    for (const name of attempts) expect(free[name], name).toBe(refused ? "ok" : expected[name]);
    expect(confined).toMatchObject(expected);
    return work;
  }

  test("neither empties nor creates a file for a child with no free descriptor", async () => {
    const work = await check({ full_truncate: "EMFILE", full_create: "EMFILE" });
    expect(readFileSync(`${work}/plain`, "utf8")).toBe("work/plain");
    expect(existsSync(`${work}/unborn`)).toBe(false);
  });

  test("that waits on a FIFO gives way to a signal", () =>
    check({
      fifo_reader: "EINTR",
      fifo_writer: "EINTR",
      fifo_threads: "EINTR",
      fifo_restarted: "ok",
    }));

  test("makes a file with no name, and names it", () => check({ unnamed: "ok" }));

  test("makes or exchanges nothing that the grant leaves out", () =>
    check(
      { shown_unnamed: "EOPNOTSUPP", fixed_unnamed: "EOPNOTSUPP", exchanged_for_parent: "EACCES" },
      { refused: true },
    ));

  test.for(["Landlock alone", "patterns"])("says what is writable, with %s", async (mode) => {
    await check(
      { writable: "ok", writable_device: "ok", writable_missing: "ENOENT", readable: "ok" },
      { mode },
    );
    const shown = { shown_access: "EACCES", shown_faccessat: "EACCES", shown_faccessat2: "EACCES" };
    await check(mode === "patterns" ? { ...shown, fixed_access: "EACCES" } : shown, {
      mode,
      refused: true,
    });
  });
});
