import { takeApart } from "@capward/core/unchecked";
import { expect, onTestFinished, test, vi } from "vitest";
import { base, codeOf, database, outcome, READ, replica } from "./embedded.js";

const SCOPED = { allow: { "db.read": ["a"] } };

/** The database without notifications. Its answers to `name` wait for `open`. */
function gated(name) {
  let open, reached;
  const gate = new Promise((resolve) => (open = resolve));
  const wasRead = new Promise((resolve) => (reached = resolve));
  const through: any = {
    async query(text, values) {
      const result = await database.query(text, values);
      if (text.includes(`.${name}(`)) await (reached(), gate);
      return result;
    },
    listen: async () => async () => {},
  };
  return { through, wasRead, open };
}

test.each(
  ["look_up", "trade"].flatMap((name) =>
    ["child", "parent"].flatMap((which) => [0, 1].map((by) => [name, which, by] as const)),
  ),
)("redeem fails if, during its %s, the %s is revoked by store %i", async (name, which, by) => {
  const owner = await replica();
  const parent = await owner.issue(READ, { uses: 8 });
  const child = await owner.issue(READ, { parent: parent.token });
  const { through, wasRead, open } = gated(name);
  const stores = [await replica({}, through), await replica({}, through)];
  const redeeming = codeOf(stores[0].redeem(base, child.token));
  await wasRead;
  await stores[by].revoke({ parent, child }[which].id);
  open();
  expect(await redeeming).toBe("ERR_CAP_REVOKED");
});

test("a use that is refused after ready() is free for another replica", async () => {
  const [first, second] = [await replica(), await replica()];
  const { token } = await first.issue(SCOPED, { uses: 1 });
  const [refused, waiting] = [await first.redeem(base, token), await second.redeem(base, token)];
  await refused.ready();
  expect(outcome(refused.cap, "db.read", "b")).toBe("ERR_CAP_SCOPE");
  await waiting.ready();
  expect(outcome(waiting.cap, "db.read", "a")).toBe("allowed");
});

test.each([
  ["refused", ({ cap }) => outcome(cap, "db.read", "b")],
  ["released", ({ release }) => release()],
])("a use that a recall had to leave goes back once it is %s, with no poll", async (_, act) => {
  const [first, second] = [
    await replica({ staleMs: 3_600_000 }),
    await replica({ staleMs: 3_600_000 }),
  ];
  const { token } = await first.issue(SCOPED, { uses: 1 });
  const [held, bystander] = [await first.redeem(base, token), await first.redeem(base, token)];
  await held.ready();
  // It set nothing aside, so it frees nothing.
  expect(outcome(bystander.cap, "db.read", "b")).toBe("ERR_CAP_SCOPE");
  const waiting = await second.redeem(base, token);
  const ready = waiting.ready();
  const withheld = "select from capward.holdings where recalled_at is not null and seq > 1";
  await vi.waitFor(
    async () => expect((await database.query(withheld)).rows).toHaveLength(1),
    30_000,
  );
  await act(held);
  await ready;
  expect(outcome(waiting.cap, "db.read", "a")).toBe("allowed");
});

test("a budget is no log, for which a sandbox would serve every call", async () => {
  const store = await replica();
  const { cap } = await store.redeem(base, (await store.issue(READ, { uses: 1 })).token);
  const controls = takeApart(cap).flatMap((part) => part.controls);
  expect(controls.map(({ name }) => name)).toContain("shared budget");
  expect(controls.filter(({ record }) => record)).toEqual([]);
});

test.each(["uses", "ms", "parent"])("issue takes %s: undefined, and warns once", async (key) => {
  const warned = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warned.mockRestore());
  const store = await replica();
  await store.issue(READ, {});
  expect(warned).not.toHaveBeenCalled();
  await store.issue(READ, { [key]: undefined });
  const { token } = await store.issue(READ, { [key]: undefined });
  expect(warned.mock.calls).toEqual([
    [
      expect.stringContaining(`"${key}" of issue is undefined`),
      { type: "CapwardWarning", code: "CAPWARD_UNDEFINED_LIMIT" },
    ],
  ]);
  expect(outcome((await store.redeem(base, token)).cap)).toBe("allowed");
});
