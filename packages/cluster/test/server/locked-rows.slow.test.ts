import { expect, test } from "vitest";
import { lockToken } from "./locks.js";
import {
  anHour,
  base,
  emptyDatabase,
  eventually,
  grant,
  open,
  refused,
  spendAll,
  sql,
} from "./scene.js";

test("one token's locked row holds up no other budget, and its own loses no use", async () => {
  const connection = await emptyDatabase();
  const store = await open(connection, { staleMs: anHour });
  const [parent, free, given] = await Promise.all(
    [1, 2, 3].map(() => store.issue(grant, { uses: 300 })),
  );
  const children = await Promise.all(
    Array.from({ length: 12 }, () => store.issue(grant, { parent: parent.token })),
  );
  const [stuck, leaving] = await Promise.all(
    [parent, given].map(({ token }) => store.redeem(base, token)),
  );
  const unlocks = [await lockToken(connection, parent.id), await lockToken(connection, given.id)];
  let settled = 0;
  const waiting = [
    spendAll(stuck),
    leaving.release(),
    ...children.map(async ({ token }) => (await store.redeem(base, token)).release()),
  ].map((each) => each.finally(() => settled++));

  expect(await spendAll(await store.redeem(base, free.token))).toBe(300);
  expect(settled).toBe(0);
  for (const unlock of unlocks) await unlock();
  expect((await Promise.all(waiting))[0]).toBe(300);
  expect((await store.list()).find(({ id }) => id === given.id).left).toBe(300);
});

test("a row that stays locked is an outage of its budget, which passes", async () => {
  const connection = await emptyDatabase();
  const store = await open(connection);
  const { id, token } = await store.issue(grant, { uses: 20 });
  const unlock = await lockToken(connection, id);
  await expect(store.redeem(base, token)).rejects.toEqual(refused("ERR_CAP_UNAVAILABLE"));
  await unlock();
  expect(await spendAll(await store.redeem(base, token))).toBe(20);
});

test("one token's locked row holds up no other revocation", async () => {
  const connection = await emptyDatabase();
  const store = await open(connection, { staleMs: anHour });
  const [locked, free] = await Promise.all([1, 2].map(() => store.issue(grant)));
  const unlock = await lockToken(connection, locked.id);
  const revoking = store.revoke(locked.id);
  const waiting = "select from pg_stat_activity where wait_event_type = 'Lock'";
  await eventually(async () => expect((await sql(connection, waiting)).rowCount).toBe(1));
  await store.revoke(free.id);
  await unlock();
  await revoking;
  expect(await store.list()).toMatchObject([{ state: "revoked" }, { state: "revoked" }]);
});
