import { spawn } from "node:child_process";
import { once } from "node:events";
import { testRoot } from "@capward/core/testing";
import { expiring, revocable } from "@capward/runtime";
import { sandbox } from "@capward/sandbox";
import { subprocess } from "@capward/std";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { know, living } from "../../drivers/children/processes.js";
import { endUnder } from "../../drivers/children/trouble.js";
import { ProcessTable } from "../../src/life/process-table-unchecked.js";
import { sweep } from "../../src/life/sweep.js";
import { canConfine } from "../programs/setup.js";

const programs = testRoot().grant("process.spawn");
const firstLine = async (child) => String((await once(child.stdout, "data"))[0]).trim();
const alive = (known) => living(new Map(known.map((one) => [one.pid, one]))).size;

describe.runIf(canConfine())("an ending", { timeout: 120_000 }, () => {
  test.each([
    ["Starved", "Closed"],
    ["SweepFails", "Closed"],
    ["Blocked", "Unattended"],
    ["BlockedWorker", "Unattended"],
    ["Dead", "Unattended"],
  ])("leaves no process of a sandbox whose owner is in trouble: %s", async (trouble, tag) => {
    expect(await endUnder(trouble)).toEqual({ tag, value: new Set() });
  });

  test("kills a plain child at its deadline while the owner is blocked, but not its stray", async () => {
    expect(await endUnder("Blocked", true)).toEqual({
      tag: "Unattended",
      value: new Set(["stray"]),
    });
  });

  test.each([
    ["plain", subprocess],
    ["confined", sandbox],
  ])("is reported as an expiry once the owner goes on: %s", async (_, starter) => {
    const { cap } = expiring(programs, { ms: 1500 });
    const child = starter.spawn(cap, "/bin/sleep", ["120"]);
    const [errors, first] = [[] as unknown[], know(String(child.pid))];
    child.on("error", (error) => errors.push(error.code));
    const cell = new Int32Array(new SharedArrayBuffer(4));
    for (let i = 0; i < 6000 && alive([first]); i++) Atomics.wait(cell, 0, 0, 10);
    expect([alive([first]), errors]).toEqual([0, []]);
    await new Promise((resolve) => child.on("close", resolve));
    await vi.waitFor(() => expect(errors).toEqual(["ERR_CAP_EXPIRED"]));
  });

  test.each([
    ["a plain child, whose group's number may be another's by then", subprocess, 1],
    ["a confined child", sandbox, 0],
  ])("after the exit of %s", async (_, starter, survivors) => {
    const { cap, revoke } = revocable(programs);
    const script = "sleep 120 >&- 2>&- & echo $!; read line";
    const child = starter.spawn(cap, "/bin/sh", ["-c", script], { detached: true });
    const left = know(await firstLine(child));
    onTestFinished(() => {
      if (alive([left])) process.kill(left.pid, "SIGKILL");
    });
    child.stdin.end();
    await once(child, "close");
    revoke();
    expect(alive([left])).toBe(survivors);
  });

  test("of many sandboxes at once spares a sibling and an outsider", async () => {
    const [ending, staying] = [revocable(programs), revocable(programs)];
    const script = "setsid sleep 120 >&- 2>&- & echo $!; exec cat";
    const start = ({ cap }) => sandbox.spawn(cap, "/bin/sh", ["-c", script]);
    const [sibling, outsider] = [start(staying), spawn("/bin/cat")];
    onTestFinished(() => void (staying.revoke(), outsider.kill()));
    const children = Array.from({ length: 8 }, () => start(ending));
    const strays = (await Promise.all([sibling, ...children].map(firstLine))).map(know);
    const atClose = children.map(
      (child, i) => new Promise((done) => child.on("close", () => done(alive([strays[i + 1]])))),
    );
    ending.revoke();
    expect(await Promise.all(atClose)).toEqual(Array(8).fill(0));
    expect(alive([strays[0], know(String(outsider.pid))])).toBe(2);
    sibling.stdin.end();
    await once(sibling, "close");
  });

  test("does not signal a process that took a member's number after it was seen", async () => {
    const [outsider, table] = [spawn("/bin/cat"), new ProcessTable()];
    onTestFinished(() => (outsider.kill(), table.close()));
    const tag = 2 ** 52 + 1;
    const kill = vi.fn((pid, wanted) => table.kill(pid, wanted));
    sweep({ list: () => [outsider.pid], newest: () => 0, tagOf: () => tag, kill }, new Set([tag]));
    expect(kill).toHaveBeenCalledOnce();
    outsider.stdin.write("here\n");
    expect(await firstLine(outsider)).toBe("here");
  });
});
