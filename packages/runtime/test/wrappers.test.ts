import { execFileSync } from "node:child_process";
import { allows, authorize, defineScope, startUse } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { describe, expect, test } from "vitest";
import {
  expiring,
  lend,
  limited,
  logged,
  requireApproval,
  revocable,
  smallestGrant,
} from "../src/index.js";

const files = testRoot().grant("fs");
const refused = (code) => expect.objectContaining({ code });
const use = (cap, target = "a") => authorize(cap, "fs.read", target);
const succeeds = (cap, target?) => {
  try {
    use(cap, target);
    return true;
  } catch {
    return false;
  }
};
const inChild = (body) =>
  execFileSync(
    process.execPath,
    [
      "--expose-gc",
      "--input-type=module",
      "-e",
      `import * as core from "@capward/core"; import * as runtime from "@capward/runtime";
       const files = core.claimRoot().grant("fs"); ${body}`,
    ],
    {
      encoding: "utf8",
      timeout: 60_000,
      env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined },
    },
  );

test.each<[any, any]>([
  ...[NaN, -1, 1.5, "1", Infinity, undefined].map((uses): [any, any] => [limited, { uses }]),
  ...[NaN, -1, "1", Infinity, undefined].map((ms): [any, any] => [expiring, { ms }]),
  [expiring, { ms: 1, clock: () => NaN }],
  [expiring, { ms: 1, clock: 5 }],
  [limited, undefined],
  [logged, { capacity: -1 }],
  [logged, { sink: "console" }],
  [requireApproval, { of: 2, need: 3 }],
  [requireApproval, { of: 2, need: 0 }],
  [requireApproval, { of: 1e9, need: 1 }],
  [revocable, { signal: {} }],
  [revocable, { keepOpen: "yes" }],
  [lend, "fn"],
])("%o refuses %o", (wrapper, options) => {
  expect(() => wrapper(files, options)).toThrow(refused("ERR_CAP_ARGUMENT"));
});

test("the first reason for revoking appears in later errors", () => {
  const { cap, revoke } = revocable(files);
  revoke("plugin disabled");
  revoke("again");
  expect(() => use(cap.narrow("fs.read"))).toThrow(/revoked \(plugin disabled\)/);
  const reason = new Error("client left");
  const signalled = revocable(files, { signal: AbortSignal.abort(reason) });
  expect(() => use(signalled.cap)).toThrow(
    expect.objectContaining({ code: "ERR_CAP_REVOKED", cause: reason }),
  );
});

describe("expiry", () => {
  test.each([() => 0, () => NaN])("is not undone by a clock that goes wrong: %s", (wrong) => {
    let clock = () => 0;
    const { cap, remaining } = expiring(files, { ms: 10, clock: () => clock() });
    clock = () => 10;
    expect(allows(cap, "fs.read")).toBe(false);
    clock = wrong;
    expect([allows(cap, "fs.read"), remaining()]).toEqual([false, 0]);
  });

  test("closes what is open, on the real clock", async () => {
    const opened = startUse(expiring(files, { ms: 200 }).cap);
    opened.authorize({ permission: "fs.read" });
    expect(await new Promise((resolve) => opened.onEnd(resolve))).toMatchObject({
      code: "ERR_CAP_EXPIRED",
    });
  });

  test("of ten years neither fires early nor keeps the process alive", () => {
    const output = inChild(`
      const use = core.startUse(runtime.expiring(files, { ms: 10 * 365 * 864e5 }).cap);
      use.authorize({ permission: "fs.read" });
      use.onEnd(() => console.log("ended"));
      setTimeout(() => console.log("alive"), 20);`);
    expect(output).toBe("alive\n");
  });
});

describe("calling back into the library cannot overspend", () => {
  test("from a scope", () => {
    const budget = limited(files, { uses: 1 });
    let inner;
    const cap = budget.cap.within(defineScope("fs", () => ((inner = succeeds(budget.cap)), true)));
    expect([succeeds(cap), inner, budget.remaining()]).toEqual([false, true, 0]);
  });

  test("from a sink", () => {
    const budget = limited(files, { uses: 1 });
    let inner;
    const { cap } = logged(budget.cap, { sink: () => (inner = succeeds(budget.cap)) });
    expect([succeeds(cap), inner, budget.remaining()]).toEqual([true, false, 0]);
  });

  test("a sink that revokes refuses the use and charges nothing", () => {
    const budget = limited(files, { uses: 1 });
    const { cap, revoke } = revocable(budget.cap);
    expect(() => use(logged(cap, { sink: () => revoke() }).cap)).toThrow(
      refused("ERR_CAP_REVOKED"),
    );
    expect(budget.remaining()).toBe(1);
  });

  test("a sink that uses its own capability is refused, and does not recurse", () => {
    const log = logged(files, { sink: () => succeeds(log.cap, "inner") });
    use(log.cap, "outer");
    expect(log.entries().map((e) => [e.target, e.allowed])).toEqual([
      ["inner", false],
      ["outer", true],
    ]);
  });
});

test("entries cannot be altered, and a huge target is cut", () => {
  const { cap, entries } = logged(files);
  use(cap, "x".repeat(1e6));
  const [entry] = entries().splice(0);
  expect(Object.isFrozen(entry)).toBe(true);
  expect(entries()).toEqual([
    {
      time: expect.any(Number),
      permission: "fs.read",
      target: `${"x".repeat(8192)}…`,
      allowed: true,
    },
  ]);
});

test("smallestGrant keeps what was allowed, and nothing that a wider entry covers", () => {
  const { cap, entries }: any = logged(testRoot().grant("fs", "env"));
  for (const target of ["b", "a", "b", "c"]) use(cap, target);
  authorize(cap, "fs", "c");
  authorize(cap, "env.read");
  authorize(cap, "env.read", "HOME");
  expect(() => authorize(cap, "net", "example.com")).toThrow(refused("ERR_CAP_PERMISSION"));
  expect(smallestGrant(entries())).toEqual([
    { permission: "env.read" },
    { permission: "fs", targets: ["c"] },
    { permission: "fs.read", targets: ["a", "b"] },
  ]);
});

test("a loan ends when a plain function returns or throws", async () => {
  let kept;
  expect(lend(files, (cap) => succeeds((kept = cap)))).toBe(true);
  expect(() => use(kept)).toThrow(refused("ERR_CAP_REVOKED"));
  expect(() =>
    lend(files, (cap) => {
      kept = cap;
      throw new Error("failed");
    }),
  ).toThrow("failed");
  expect(() => use(kept)).toThrow(refused("ERR_CAP_REVOKED"));
  await expect(lend({} as any, async () => 1)).rejects.toMatchObject({ code: "ERR_CAP_FORGED" });
});

test("a million dropped capabilities leave nothing behind in a long-lived parent", () => {
  const growth = inChild(`
    const { signal } = new AbortController();
    const parent = runtime.logged(runtime.revocable(files).cap, { capacity: 10 }).cap;
    const heap = () => (gc(), process.memoryUsage().heapUsed);
    const before = heap();
    for (let i = 0; i < 1e6; i++) {
      const { cap } = i % 2 ? runtime.revocable(parent, { signal }) : runtime.expiring(parent, { ms: 1e9 });
      if (i % 100 > 1) continue;
      const use = core.startUse(cap);
      use.authorize({ permission: "fs.read" });
      use.onEnd(() => {})();
    }
    console.log(heap() - before, core.isCap(parent) && !signal.aborted);`);
  // One retained pointer for each would be 8 MB.
  expect(parseInt(growth)).toBeLessThan(2e6);
}, 60_000);
