import { expect, test, vi } from "vitest";
import { allows, authorize, combine, defineScope, restrict, startUse } from "../src/index.js";
import { testRoot } from "../src/testing.js";

const files = testRoot().grant("fs");
const refused = (code) => expect.objectContaining({ code });
const REVOKED = { code: "ERR_CAP_REVOKED", reason: "it was taken back" } as const;
const only = (name) => defineScope("fs", (target) => target === name);
const read = (target) => ({ permission: "fs.read", target }) as const;

function traced(cap, overrides = {}) {
  const calls: string[] = [];
  const made = restrict(cap, {
    name: "traced",
    reserve: () => void calls.push("reserve"),
    announce: ({ target }) => calls.push(`announce ${target}`),
    settle: (keep) => calls.push(`settle ${keep}`),
    record: ({ target, code }) => calls.push(`record ${target} ${code ?? "allowed"}`),
    ...overrides,
  });
  return { cap: made.cap as typeof files, end: made.end, calls };
}

test("a use runs the stages in order, and a question runs none", () => {
  const { cap, calls } = traced(files);
  expect(allows(cap, "fs.read", "a")).toBe(true);
  authorize(cap, "fs.read", "a");
  expect(calls).toEqual(["reserve", "announce a", "settle true", "record a allowed"]);
});

test.each(["check", "reserve", "announce"])(
  "a %s hook that throws refuses and charges nothing",
  (hook) => {
    const inner = traced(files, {
      [hook]: () => {
        throw new Error("broken");
      },
    });
    const outer = traced(inner.cap);
    expect(() => authorize(outer.cap, "fs.read", "a")).toThrow(refused("ERR_CAP_UNAPPROVED"));
    expect(outer.calls).not.toContain("settle true");
    expect(outer.calls.includes("settle false")).toBe(outer.calls.includes("reserve"));
    expect(outer.calls.at(-1)).toBe("record a ERR_CAP_UNAPPROVED");
  },
);

test("several targets are one charge, and all or nothing", () => {
  const { cap, calls } = traced(combine(files.within(only("a")), files.within(only("b"))));
  expect(() => startUse(cap).authorize(read("a"), read("c"))).toThrow(refused("ERR_CAP_SCOPE"));
  expect(calls.splice(0)).toEqual(["record c ERR_CAP_SCOPE"]);
  const use = startUse(cap);
  use.authorize(read("a"), read("b"));
  use.authorize(read("a"));
  expect(calls.filter((call) => call === "reserve")).toHaveLength(1);
  expect(calls.filter((call) => call.endsWith("allowed"))).toHaveLength(3);
});

test("an allowed access is recorded as judged, and a refused one as written", () => {
  const { cap, calls } = traced(files.within(only("a")), {
    reserve: undefined,
    announce: undefined,
  });
  startUse(cap).authorize({ ...read("a"), written: "link" });
  expect(() => startUse(cap).authorize({ ...read("secret"), written: "link" })).toThrow(/"link"/);
  expect(calls).toEqual(["record a allowed", "record link ERR_CAP_SCOPE"]);
});

test("only the members that served a use can end it", () => {
  const [a, b] = ["a", "b"].map((name) => traced(files.within(only(name))));
  const use = startUse(combine(a.cap, b.cap));
  use.authorize(read("a"));
  const [listener, stopped] = [vi.fn(), vi.fn()];
  use.onEnd(() => {
    throw new Error("a careless listener");
  });
  use.onEnd(listener);
  use.onEnd(stopped)();
  b.end(REVOKED);
  expect(use.ended()).toBeUndefined();
  a.end(REVOKED);
  expect(listener.mock.calls).toEqual([[refused("ERR_CAP_REVOKED")]]);
  expect(stopped).not.toHaveBeenCalled();
});

test("a restriction is watched only while something is open", () => {
  const stop = vi.fn();
  const watch = vi.fn(() => stop);
  const use = startUse(restrict(files, { name: "watched", watch }).cap);
  use.authorize(read("a"));
  const [first, second] = [use.onEnd(() => {}), use.onEnd(() => {})];
  first();
  expect([watch.mock.calls.length, stop.mock.calls.length]).toEqual([1, 0]);
  second();
  expect(stop).toHaveBeenCalledOnce();
});
