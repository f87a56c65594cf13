// How much the stores take of a pool, and of the server behind it.
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { startPgBouncer } from "./pgbouncer.js";
import {
  anHour,
  attempt,
  base,
  emptyDatabase,
  eventually,
  grant,
  open,
  poolFor,
  refused,
  server,
  sql,
  storeOn,
} from "./scene.js";
import { startStandby } from "./standby.js";

const times = (count, make) => Promise.all<any>(Array.from({ length: count }, (_, i) => make(i)));
const codeOf = (call) =>
  call.then(
    () => "returned",
    ({ code }) => code,
  );

async function waiting(connection, event) {
  const where = `datname = current_database() and '${event}' in (wait_event, wait_event_type)`;
  return (await sql(connection, `select pid from pg_stat_activity where ${where}`)).rows;
}

/** The most connections that have been out of the pool at once. */
function peakOf(pool) {
  let [out, peak] = [0, 0];
  pool.on("acquire", () => (peak = Math.max(peak, ++out))).on("release", () => out--);
  return () => peak;
}

test.each(["read committed", "repeatable read", "serializable"])(
  "under %s, 4,000 revocations at once all succeed",
  async (isolation) => {
    const connection = await emptyDatabase();
    await sql(
      connection,
      `alter database ${connection.database} set default_transaction_isolation = '${isolation}'`,
    );
    const pool = poolFor(connection);
    const peak = peakOf(pool);
    const store = await storeOn(pool);
    const { rows } = await sql(
      connection,
      `insert into capward.tokens (id, hash, chain, document)
    select id, uuid_send(id), array[id], '{}' from (select gen_random_uuid() id from generate_series(1, 4000)) ids returning id`,
    );
    const outcomes = await times(4000, (i) => codeOf(store.revoke(rows[i].id)));
    expect(new Set(outcomes)).toEqual(new Set(["returned"]));
    expect(
      (await sql(connection, "select from capward.tokens where revoked_at is null")).rowCount,
    ).toBe(0);
    expect(peak()).toBeLessThanOrEqual(5);
  },
);

test.each([1, 2, 3, 10])(
  "ten stores keep at most one of a pool of %i, and all hear",
  async (max) => {
    const connection = await emptyDatabase();
    const [pool, other] = [poolFor({ ...connection, max }), await open(connection)];
    const { id, token } = await other.issue(grant);
    // Where there is room to listen, only a notification can bring the news.
    const stores = await times(10, () => storeOn(pool, { staleMs: max > 2 ? anHour : 2000 }));
    const held = await times(10, (i) => stores[i].redeem(base, token));
    const clients = await times(max > 2 ? max - 1 : max, () => pool.connect());
    for (const client of clients) client.release();
    await stores[0].close();
    await other.revoke(id);
    await eventually(() =>
      expect(held.map(({ cap }) => attempt(cap))).toEqual(Array(10).fill("ERR_CAP_REVOKED")),
    );
    await times(10, (i) => stores[i].close());
    await eventually(() => expect(pool.idleCount).toBe(pool.totalCount));
  },
);

test.each([1, 5])(
  "calls on a locked row leave room in a pool of %i, and are cancelled",
  async (max) => {
    const connection = await emptyDatabase();
    const pool = poolFor({ ...connection, max });
    const peak = peakOf(pool);
    const store = await storeOn(pool);
    const [locked, free] = await times(2, () => store.issue(grant));
    const { cap } = await store.redeem(base, free.token);
    const locker = new pg.Client(connection);
    await locker.connect();
    onTestFinished(() => locker.end());
    await locker.query(`begin; select from capward.tokens where id = '${locked.id}' for update`);
    let hasEnded = false;
    const outcomes = times(40, () =>
      codeOf(store.revoke(locked.id).finally(() => (hasEnded = true))),
    );
    await eventually(async () => expect(await waiting(connection, "Lock")).not.toEqual([]));
    await Promise.all([pool.query("select"), store.list()]);
    // Only a poll can find this.
    await sql(
      connection,
      `insert into capward.revocations (revision, token) values (1, '${free.id}')`,
    );
    await eventually(() => expect(attempt(cap)).toBe("ERR_CAP_REVOKED"));
    expect(hasEnded).toBe(false);
    expect(new Set(await outcomes)).toEqual(new Set(["ERR_CAP_UNAVAILABLE"]));
    await eventually(async () => expect(await waiting(connection, "Lock")).toEqual([]));
    expect(peak()).toBeLessThanOrEqual(5);
  },
);

test("a wait for the standby that is given up or cancelled is a failure, and leaves no backend", async () => {
  const connection = await emptyDatabase();
  await sql(connection, `alter database ${connection.database} set client_min_messages = error`);
  const bouncer = await startPgBouncer(connection);
  onTestFinished(() => bouncer.remove());
  const stores = [await open(connection), await open(bouncer.connection, { listen: false })];
  const { id } = await stores[0].issue(grant);
  const standby = await startStandby(server, { synchronous: true });
  onTestFinished(() => standby.remove());
  await standby.stop();

  for (const store of stores) {
    const issuing = store.issue(grant).catch((error) => error);
    await eventually(async () => expect(await waiting(connection, "SyncRep")).toHaveLength(1));
    const [{ pid }] = await waiting(connection, "SyncRep");
    await sql(connection, `select pg_cancel_backend(${pid})`);
    expect(await issuing).toEqual(refused("ERR_CAP_UNAVAILABLE"));
  }

  const calls = stores.flatMap((store) => [store.issue(grant), store.revoke(id), store.revoke(id)]);
  expect(new Set(await Promise.all(calls.map(codeOf)))).toEqual(new Set(["ERR_CAP_UNAVAILABLE"]));
  await eventually(async () =>
    expect([await waiting(connection, "SyncRep"), await waiting(connection, "Lock")]).toEqual([
      [],
      [],
    ]),
  );
  await standby.start();
  await eventually(() => stores[1].revoke(id));
});
