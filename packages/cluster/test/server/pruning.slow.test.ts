import { expect, test } from "vitest";
import { holdLocks, lockToken } from "./locks.js";
import { attempt, base, emptyDatabase, eventually, grant, open, refused, sql } from "./scene.js";

const addTokens = (connection, count, expiresIn, parent = "null") =>
  sql(
    connection,
    `insert into capward.tokens (id, hash, parent, chain, document, expires_at)
    select id, uuid_send(id), ${parent}, array_remove(array[${parent}, id], null), '{}', now() + interval '${expiresIn}'
    from (select gen_random_uuid() id from generate_series(1, ${count})) ids`,
  );

const one = async (connection, text) => Object.values((await sql(connection, text)).rows[0])[0];
const poll = (connection, cursor?) =>
  one(connection, `select capward.poll('${JSON.stringify({ cursor, ids: [] })}')`);
const logOf = (connection) =>
  one(connection, "select array_agg(revision::int order by revision) from capward.revocations");

/** Moves the log's rows up to `revision`, and the migration, into the past. */
const age = (connection, revision, hours) =>
  sql(
    connection,
    `update capward.migrations set applied_at = now() - interval '${hours} hours';
    update capward.revocations set stamp = (
      lpad(to_hex(capward.ms(now() - interval '${hours} hours')::bigint), 12, '0') || substr(stamp::text, 14)
    )::uuid where revision <= ${revision}`,
  );

test("a prune reads in proportion to what it removes", async () => {
  const connection = await emptyDatabase();
  await open(connection);
  await addTokens(connection, 20_000, "1 day");
  for (const upkeep of ["select", "analyze"]) {
    await addTokens(connection, 100, "-1 s");
    await sql(connection, upkeep);
    const [pruned, read] = await sql(
      connection,
      `select capward.prune('{"limit":1000}');
      select sum(pg_stat_get_xact_tuples_returned(oid))::int as rows
      from pg_class where relnamespace = 'capward'::regnamespace`,
    );
    expect(pruned.rows).toEqual([{ prune: 100 }]);
    expect(read.rows[0].rows).toBeGreaterThanOrEqual(100);
    expect(read.rows[0].rows).toBeLessThan(1500);
  }
});

test("a large family goes in steps, and what is left of it stays revoked", async () => {
  const connection = await emptyDatabase();
  const store = await open(connection);
  const { id } = await store.issue(grant);
  await addTokens(connection, 2500, "1 day", `'${id}'::uuid`);
  await store.revoke(id);
  expect(await one(connection, `select capward.prune('{"limit":1000}')`)).toBe(1000);
  const live = "select count(*)::int from capward.tokens t where capward.state_of(t) = 'live'";
  expect(await one(connection, live)).toBe(0);
  expect(await store.prune()).toBe(1501);
});

test("a prune leaves locked rows, and their ancestors, for the next", async () => {
  const connection = await emptyDatabase();
  const store = await open(connection);
  const [parent, held, free] = await Promise.all(
    [1, 2, 3].map(() => store.issue(grant, { uses: 9 })),
  );
  const child = await store.issue(grant, { parent: parent.token });
  await sql(
    connection,
    `insert into capward.holdings values (gen_random_uuid(), gen_random_uuid(), '${held.id}', 1, 1, 1)`,
  );
  for (const { id } of [parent, held, free]) await store.revoke(id);
  const unlocks = [
    await lockToken(connection, child.id),
    await holdLocks(connection, "select from capward.holdings for update"),
  ];
  expect(await store.prune()).toBe(1);
  await expect(store.redeem(base, child.token)).rejects.toEqual(refused("ERR_CAP_REVOKED"));
  for (const unlock of unlocks) await unlock();
  expect(await store.prune()).toBe(3);
});

test("a prune keeps the log for the longest staleMs, and a reader from before that sees the gap", async () => {
  const connection = await emptyDatabase();
  const store = await open(connection);
  const ids = [];
  for (let i = 0; i < 4; i++) {
    ids.push((await store.issue(grant)).id);
    await store.revoke(ids[i]);
  }
  const pollFrom = async (revision) => {
    const row = `select to_json(r) from capward.revocations r where revision = ${revision}`;
    const cursor = await one(connection, row);
    return () => poll(connection, cursor);
  };
  await age(connection, 2, 24);
  const first = await pollFrom(0);
  expect(await store.prune()).toBe(4);
  expect(await first()).toMatchObject({ isIntact: true, revoked: ids });

  await age(connection, 2, 26);
  const [behind, abreast] = [await pollFrom(1), await pollFrom(2)];
  const unlock = await holdLocks(
    connection,
    "select from capward.revocations where revision = 0 for update",
  );
  await store.prune();
  expect(await logOf(connection)).toEqual([0, 1, 2, 3, 4]);
  await unlock();
  await store.prune();
  expect(await logOf(connection)).toEqual([2, 3, 4]);
  expect(await behind()).toMatchObject({ isIntact: false });
  expect(await abreast()).toMatchObject({ isIntact: true, revoked: ids.slice(2) });
});

test("a long log from before the migration is kept for a day, and then goes whole", async () => {
  const connection = await emptyDatabase();
  const store = await open(connection);
  await sql(connection, "insert into capward.revocations select generate_series(1, 2500)");
  await store.prune();
  expect(await logOf(connection)).toHaveLength(2501);
  await age(connection, -1, 26);
  await store.prune();
  expect(await logOf(connection)).toEqual([2500]);
});

test("a replica that missed the pruned part of the log ends what was revoked, and nothing else", async () => {
  const connection = await emptyDatabase();
  const store = await open(connection);
  const tokens = await Promise.all([1, 2, 3].map(() => store.issue(grant)));
  const reader = await open(connection, { staleMs: 4000, listen: false });
  const [ended, live] = await Promise.all(tokens.map(({ token }) => reader.redeem(base, token)));
  // One transaction, so that no poll falls between.
  await sql(
    connection,
    `select capward.revoke('{"id":"${tokens[0].id}"}'), capward.revoke('{"id":"${tokens[2].id}"}');
    update capward.revocations set stamp = gen_random_uuid() where revision > 0;
    update capward.migrations set applied_at = now() - interval '26 hours';
    select capward.prune('{"limit":1000}')`,
  );
  expect(await logOf(connection)).toEqual([2]);
  await eventually(() =>
    expect([attempt(ended.cap), attempt(live.cap)]).toEqual(["ERR_CAP_REVOKED", "allowed"]),
  );
});

test("a poll and a revocation read only the end of a long log", async () => {
  const connection = await emptyDatabase();
  await open(connection);
  await sql(
    connection,
    `alter table capward.revocations set (autovacuum_enabled = off); analyze capward.revocations;
    insert into capward.revocations select generate_series(1, 20000)`,
  );
  const call = JSON.stringify({ cursor: (await poll(connection)).cursor, ids: [] });
  const [, , read] = await sql(
    connection,
    `select capward.revoke(json_build_object('id', gen_random_uuid())) from generate_series(1, 10);
    select capward.poll(call) from unnest(array_fill('${call}'::json, array[10])) call;
    select sum(pg_stat_get_xact_tuples_returned(oid))::int as rows
    from pg_class where relnamespace = 'capward'::regnamespace`,
  );
  expect(read.rows[0].rows).toBeGreaterThan(0);
  expect(read.rows[0].rows).toBeLessThan(1000);
});
