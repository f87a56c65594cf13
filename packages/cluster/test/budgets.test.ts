import { restrict } from "@capward/core";
import { expect, test, vi } from "vitest";
import { base, codeOf, drain, outcome, READ, replica } from "./embedded.js";

const left = async (store, { id }) =>
  (await store.list({ limit: 10_000 })).find((each) => each.id === id).left;

test.each([0, 1, 7, 5000])("three replicas share exactly %i uses", async (uses) => {
  const stores = [await replica(), await replica(), await replica()];
  const { token } = await stores[0].issue(READ, { uses });
  const held = await Promise.all(stores.map((store) => store.redeem(base, token)));
  const counts = await Promise.all(held.map(drain));
  expect(counts.reduce((a, b) => a + b)).toBe(uses);
  for (const { cap, ready } of held) {
    expect(outcome(cap)).toBe("ERR_CAP_EXHAUSTED");
    await expect(ready()).rejects.toThrow("used up");
  }
});

test("a child's uses are within its own budget and its ancestors'", async () => {
  const store = await replica();
  const { token: parent } = await store.issue(READ, { uses: 30 });
  const drained = async (options) =>
    drain(await store.redeem(base, (await store.issue(READ, { parent, ...options })).token));
  expect([await drained({ uses: 10 }), await drained({ uses: 1000 }), await drained({})]).toEqual([
    10, 20, 0,
  ]);
});

test("waiting gets the uses that an idle replica holds", async () => {
  const [idle, busy] = [await replica(), await replica()];
  const { token } = await idle.issue(READ, { uses: 40 });
  await idle.redeem(base, token);
  expect(await drain(await busy.redeem(base, token))).toBe(40);
});

test("so does trying again", async () => {
  const [idle, busy] = [await replica(), await replica()];
  const { token } = await idle.issue(READ, { uses: 1 });
  await idle.redeem(base, token);
  const { cap } = await busy.redeem(base, token);
  expect(outcome(cap)).toBe("ERR_CAP_EXHAUSTED");
  await vi.waitFor(() => expect(outcome(cap)).toBe("allowed"), 30_000);
});

test("tasks that each wait first are never refused, however late they use", async () => {
  const store = await replica();
  const { cap, ready } = await store.redeem(base, (await store.issue(READ, { uses: 300 })).token);
  await Promise.all(Array.from({ length: 300 }, ready));
  expect(Array.from({ length: 300 }, () => outcome(cap))).not.toContain("ERR_CAP_EXHAUSTED");
  expect(await codeOf(ready())).toBe("ERR_CAP_EXHAUSTED");
});

test("a batch shrinks with the budget, and is topped up in the background", async () => {
  const store = await replica();
  const [large, small] = [
    await store.issue(READ, { uses: 1e6 }),
    await store.issue(READ, { uses: 20 }),
  ];
  const { cap } = await store.redeem(base, large.token);
  await store.redeem(base, small.token);
  expect([await left(store, large), await left(store, small)]).toEqual([1e6 - 100, 15]);
  for (let count = 0; count < 50; count++) outcome(cap);
  await vi.waitFor(
    async () => expect(await left(store, large)).toBeLessThanOrEqual(1e6 - 200),
    30_000,
  );
});

test("a refusal costs nothing, and releasing gives back what is left", async () => {
  const store = await replica();
  const issued = await store.issue({ allow: { "db.read": ["a"] } }, { uses: 1000 });
  const { cap, release } = await store.redeem(base, issued.token);
  const vetoed = restrict(cap, {
    name: "veto",
    announce() {
      throw new Error("no");
    },
  }).cap;
  expect(outcome(cap, "db.read", "a")).toBe("allowed");
  expect(outcome(cap, "db.read", "b")).toBe("ERR_CAP_SCOPE");
  expect(outcome(vetoed, "db.read", "a")).toBe("ERR_CAP_UNAPPROVED");
  await release();
  expect(await left(store, issued)).toBe(999);
});

test("a revoked child's unspent uses return to its parent", async () => {
  const store = await replica();
  const parent = await store.issue(READ, { uses: 100 });
  const child = await store.issue(READ, { parent: parent.token });
  outcome((await store.redeem(base, child.token)).cap);
  await store.revoke(child.id);
  await vi.waitFor(async () => expect(await left(store, parent)).toBe(99), 30_000);
});

test("so do an expired child's, though it was never released", async () => {
  const store = await replica({ staleMs: 1000 });
  const parent = await store.issue(READ, { uses: 100 });
  const child = await store.issue(READ, { parent: parent.token, ms: 3000 });
  await store.redeem(base, child.token);
  expect(await left(store, parent)).toBe(75);
  await vi.waitFor(async () => expect(await left(store, parent)).toBe(100), 30_000);
});
