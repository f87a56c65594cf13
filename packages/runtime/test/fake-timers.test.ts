import { execFileSync } from "node:child_process";
import { allows, startUse } from "@capward/core";
import { followFakeTimers, testRoot } from "@capward/core/testing";
import { expiring, logged } from "@capward/runtime";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";

const HOUR = 3_600_000;
const db = testRoot().grant("db");
afterEach(() => void vi.useRealTimers());

test("vitest's timers expire a capability, close what is open and date the log", () => {
  vi.useFakeTimers({ now: 1000 });
  onTestFinished(followFakeTimers());
  const { cap: timed, remaining } = expiring(db, { ms: HOUR });
  const { cap, entries } = logged(timed);
  const use = startUse(cap);
  use.authorize({ permission: "db" });
  const closed = vi.fn();
  use.onEnd(closed);

  vi.advanceTimersByTime(HOUR - 1);
  expect([remaining(), closed.mock.calls.length]).toEqual([1, 0]);
  vi.advanceTimersByTime(1);
  expect(closed.mock.calls).toMatchObject([[{ code: "ERR_CAP_EXPIRED" }]]);
  expect(entries()[0].time).toBe(1000);
  expect(String(timed)).toBe("Cap<db (expiring)>");
});

test("only what is made while a test follows them is on fake time", () => {
  vi.useFakeTimers();
  const make = () => expiring(db, { ms: HOUR }).cap;
  const before = make();
  const [stopOne, stopOther] = [followFakeTimers(), followFakeTimers()];
  stopOne();
  stopOne();
  const during = make();
  stopOther();
  const after = make();
  vi.advanceTimersByTime(HOUR);
  expect([before, during, after].map((cap) => allows(cap, "db"))).toEqual([true, false, true]);
});

function printedBy(statements) {
  const program = `
    import { mock } from "node:test";
    import { allows, claimRoot } from "@capward/core";
    import { followFakeTimers, testRoot } from "@capward/core/testing";
    import { expiring } from "@capward/runtime";
    const attempt = (action) => { try { action() } catch (error) { console.log(error.code) } };
    ${statements}`;
  const args = ["--no-warnings", "--input-type=module", "-e", program];
  return execFileSync(process.execPath, args, { cwd: import.meta.dirname, encoding: "utf8" });
}

test("node:test's timers expire a capability", () => {
  const printed = printedBy(`
    mock.timers.enable();
    followFakeTimers();
    const { cap } = expiring(testRoot().grant("db"), { ms: ${HOUR} });
    mock.timers.tick(${HOUR - 1});
    console.log(allows(cap, "db"));
    mock.timers.tick(1);
    console.log(allows(cap, "db"));`);
  expect(printed).toBe("true\nfalse\n");
});

test("after claimRoot, a stopped clock extends nothing", () => {
  const printed = printedBy(`
    const root = claimRoot();
    attempt(followFakeTimers);
    Date.now = performance.now = () => 0;
    const { cap } = expiring(root.grant("db"), { ms: 1 });
    await new Promise((resolve) => setTimeout(resolve, 20));
    console.log(allows(cap, "db"));`);
  expect(printed).toBe("ERR_CAP_ROOT_CLAIMED\nfalse\n");
});

test("a process that has followed fake timers gets no real root", () => {
  expect(printedBy(`followFakeTimers()(); attempt(claimRoot)`)).toBe("ERR_CAP_ROOT_CLAIMED\n");
});
