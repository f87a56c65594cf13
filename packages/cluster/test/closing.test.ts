import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { base, database, READ, replica } from "./embedded.js";

/** The database, slowed down, with a count of the calls that it has not answered. */
function counted() {
  const seen = { waiting: 0, calls: 0 };
  const slowly = async (work) => {
    seen.calls++;
    seen.waiting++;
    await setTimeout(10);
    return work().finally(() => seen.waiting--);
  };
  const through: any = {
    query: (text, values) => slowly(() => database.query(text, values)),
    async listen(channel, hear) {
      const stop = await slowly(() => database.listen(channel, hear));
      return () => slowly(stop);
    },
  };
  return { seen, through };
}

test.each([
  ["just redeemed", () => {}],
  ["in use", (_, held) => held.ready()],
  ["being released", async (_, held) => void (await held.ready(), held.release())],
  ["just revoked", async (store, held) => (await held.ready(), store.revoke(held.id))],
])("close leaves PGlite with nothing to do when a token is %s", async (_, act) => {
  const { seen, through } = counted();
  const store = await replica({}, through);
  const { token } = await store.issue(READ, { uses: 5 });
  await act(store, await store.redeem(base, token));
  await store.close();
  const { calls, waiting } = seen;
  expect(waiting).toBe(0);
  await setTimeout(100);
  expect(seen.calls).toBe(calls);
});
