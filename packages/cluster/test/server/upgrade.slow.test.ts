import { expect, onTestFinished, test } from "vitest";
import * as released from "../released/0.1.0-afe7c2c/cluster.js";
import { holdLocks, lockToken } from "./locks.js";
import {
  anHour,
  attempt,
  base,
  emptyDatabase,
  eventually,
  grant,
  open,
  poolFor,
  spendAll,
  sql,
} from "./scene.js";

async function openReleased(connection, options = {}) {
  const store = await released.openStore(poolFor(connection), options);
  onTestFinished(() => store.close());
  return store;
}

const waitsFor = (connection, event) =>
  eventually(async () => {
    const waiting = `select from pg_stat_activity where datname = current_database() and wait_event = '${event}'`;
    expect((await sql(connection, waiting)).rowCount).toBeGreaterThan(0);
  });

test("released replicas run through a migration, share its tokens, and start again after it", async () => {
  const connection = await emptyDatabase();
  const old = await openReleased(connection);
  const [budget, first, second] = await Promise.all(
    [{ uses: 500 }, {}, {}].map((each) => old.issue(grant, each)),
  );
  const [spender, before, after] = await Promise.all(
    [budget, first, second].map(({ token }) => old.redeem(base, token)),
  );

  // A backup holds up no migration. A writer does, and meanwhile the released replica goes on.
  const tables = "capward.tokens, capward.revocations, capward.holdings, capward.migrations";
  await holdLocks(connection, `lock ${tables} in access share mode`);
  const unlock = await holdLocks(connection, "lock capward.tokens in row exclusive mode");
  const opening = open(connection);
  await waitsFor(connection, "PgSleep");
  await (await openReleased(connection)).revoke(first.id);
  await eventually(() => expect(attempt(before.cap)).toBe("ERR_CAP_REVOKED"));
  await unlock();
  const store = await opening;

  const restarted = await openReleased(connection);
  const spent = await Promise.all([spender, await store.redeem(base, budget.token)].map(spendAll));
  expect(spent[0] + spent[1]).toBe(500);
  await store.revoke(second.id);
  await eventually(() => expect(attempt(after.cap)).toBe("ERR_CAP_REVOKED"));
  expect(await restarted.prune()).toBe(2);
});

test("a released replica waits for a locked row, and takes it for neither spent nor gone", async () => {
  const connection = await emptyDatabase();
  const { id, token } = await (await open(connection)).issue(grant, { uses: 40 });
  const held = await (await openReleased(connection, { staleMs: anHour })).redeem(base, token);
  const unlock = await lockToken(connection, id);
  const spending = spendAll(held);
  const waitedLong = `select from pg_stat_activity
    where wait_event_type = 'Lock' and query_start < now() - interval '300 ms'`;
  await eventually(async () => expect((await sql(connection, waitedLong)).rowCount).toBe(1));
  await unlock();
  expect(await spending).toBe(40);
});

test("a role that only reads and writes is told who must migrate, and then needs no new right", async () => {
  const connection = await emptyDatabase();
  await openReleased(connection);
  await sql(
    connection,
    `create role service login password 'service';
    grant usage on schema capward to service;
    grant select, insert, update, delete on all tables in schema capward to service;
    alter default privileges revoke execute on functions from public`,
  );
  const service = { ...connection, user: "service", password: "service" };
  await expect(open(service)).rejects.toThrow(/openStore once as the role that owns its tables/);
  await open(connection);
  for (const store of [await open(service), await openReleased(service)]) {
    const { id, token } = await store.issue(grant, { uses: 5 });
    const held = await store.redeem(base, token);
    expect(await spendAll(held)).toBe(5);
    await held.release();
    await store.revoke(id);
    expect(await store.prune()).toBe(1);
  }
});

test.each([
  ["migrations", "create table migrations (name text)"],
  ["migrations", "create table migrations (version int)"],
  ["migrations", "create table migrations as select 1 as version"],
  ["migrations", "create table migrations as select 20240101 as version"],
  ["holdings, tokens", "create table tokens (id int); create view holdings as select 1"],
  ["list()", "create function list(json) returns int language sql as 'select 1'"],
])("the application's own %s is named and left alone: %s", async (names, theirs) => {
  const connection = await emptyDatabase();
  await sql(connection, theirs);
  const contents = async () =>
    (await sql(connection, "select schema_to_xml_and_xmlschema('public', true, false, '')")).rows;
  const before = await contents();
  await expect(open(connection, { schema: "public" })).rejects.toThrow(
    `"public" already has ${names}, which Capward did not make`,
  );
  expect(await contents()).toEqual(before);
});

test("the tables can stand beside others of the application", async () => {
  const connection = await emptyDatabase();
  await sql(connection, "create table users (id int)");
  const { id } = await (await open(connection, { schema: "public" })).issue(grant);
  expect(await (await open(connection, { schema: "public" })).list()).toMatchObject([{ id }]);
});
