import { getEventListeners } from "node:events";
import { authorize, combine, restrict } from "@capward/core";
import { expiring, revocable } from "@capward/runtime";
import { expect, test, vi } from "vitest";
import { access, errorOf, files, only, opened } from "./caps.js";

/** Restores before any assertion runs, since the test runner needs these built-ins too. */
function replacing(owner, values, action) {
  const saved = Object.fromEntries(Object.keys(values).map((key) => [key, owner[key]]));
  Object.assign(owner, values);
  try {
    action();
  } finally {
    Object.assign(owner, saved);
  }
}

const throwing = (thrown) => () => {
  throw thrown;
};

test("the first ending stands", () => {
  const { cap, end } = restrict(files(), { name: "mine" });
  end({ code: "ERR_CAP_EXPIRED", reason: "first" });
  end({ code: "ERR_CAP_REVOKED", reason: "second" });
  expect(errorOf(() => authorize(cap, "fs")).code).toBe("ERR_CAP_EXPIRED");
});

test("a null reason revokes too", () => {
  const { cap, revoke } = revocable(files());
  revoke(null as any);
  expect(errorOf(() => authorize(cap, "fs")).code).toBe("ERR_CAP_REVOKED");
});

test("a resource that takes a further target also ends with the member that serves that one", () => {
  const [first, second] = [revocable(only("0")), revocable(only("1"))];
  const [use, told] = [opened(combine(first.cap, second.cap), "0"), vi.fn()];
  use.onEnd(told);
  use.authorize(access("1"));
  expect(told).not.toHaveBeenCalled();
  second.revoke();
  expect(told).toHaveBeenCalledOnce();
});

test("what is open closes even if its error cannot be worded", () => {
  const heard = [new RangeError(), undefined].map((thrown) => {
    const { cap, revoke } = revocable(files());
    let error;
    opened(cap).onEnd((given) => (error = given));
    replacing(Array.prototype, { join: throwing(thrown) }, revoke);
    return error;
  });
  expect(heard).toEqual([expect.any(RangeError), expect.any(Object)]);
  expect(heard[1]).toBeTruthy();
  expect(heard[1]).not.toBeInstanceOf(Error);
});

test.each([false, true])(
  "nobody watches a resource that has closed, or is kept open (%s)",
  (keepOpen) => {
    const watch = vi.fn(() => () => undefined);
    const { cap } = restrict(only("1"), { name: "watched", keepOpen, watch });
    const use = opened(combine(only("0"), cap), "0");
    const stop = use.onEnd(() => 0);
    if (!keepOpen) stop();
    use.authorize(access("1"));
    expect(watch).not.toHaveBeenCalled();
  },
);

test("the timer is rounded up, holds no process alive, is set again if early, and is cleared", () => {
  const calls: string[] = [];
  let [now, wake] = [0, () => undefined];
  const setTimeout = (next, ms) => {
    wake = next;
    calls.push(`set ${ms}`);
    return { unref: () => calls.push("unref") };
  };
  replacing(globalThis, { setTimeout, clearTimeout: () => calls.push("clear") }, () => {
    const stop = opened(expiring(files(), { ms: 1.5, clock: () => now }).cap).onEnd(() => 0);
    now = 1;
    wake();
    stop();
  });
  expect(calls).toEqual(["set 2", "unref", "set 1", "unref", "clear"]);
});

test("no timer is longer than the platform can count", () => {
  let delay;
  replacing(globalThis, { setTimeout: (_, ms) => (delay = ms) }, () =>
    opened(expiring(files(), { ms: 2 ** 32 }).cap).onEnd(() => 0),
  );
  expect(delay).toBe(2 ** 31 - 1);
});

test("a clock is not asked again once its time is up", () => {
  let asked = 0;
  const { remaining } = expiring(files(), { ms: 1, clock: () => asked++ });
  remaining();
  const before = asked;
  remaining();
  expect(asked).toBe(before);
});

test("an earlier listener that stops the event does not stop the revocation", () => {
  const [controller, told] = [new AbortController(), vi.fn()];
  controller.signal.addEventListener("abort", (event) => event.stopImmediatePropagation());
  opened(revocable(files(), { signal: controller.signal }).cap).onEnd(told);
  controller.abort();
  expect(told).toHaveBeenCalledOnce();
});

test("a signal has one listener however many follow it, and one that has left is not told", () => {
  const controller = new AbortController();
  const { signal } = controller;
  let told = 0;
  const follow = () => opened(revocable(files(), { signal }).cap).onEnd(() => told++);
  Array.from({ length: 12 }, follow)[0]();
  expect(getEventListeners(signal, "abort")).toHaveLength(1);
  controller.abort();
  expect(told).toBe(11);
});

test("a polyfilled signal revokes", () => {
  const signal: any = Object.assign(new EventTarget(), { aborted: false });
  const [use, told] = [opened(revocable(files(), { signal }).cap), vi.fn()];
  replacing(AbortSignal, { any: throwing(new TypeError()) }, () => use.onEnd(told));
  signal.aborted = true;
  signal.dispatchEvent(new Event("abort"));
  expect(told).toHaveBeenCalledOnce();
});
