// What the application has left on its connections, and what the store leaves there.
import { PGlite } from "@electric-sql/pglite";
import { describe, expect, onTestFinished, test } from "vitest";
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
  spendAll,
  sql,
  storeOn,
} from "./scene.js";

const stateIn = async (store) => (await store.list())[0].state;

describe.each([
  ["pg", () => {}],
  ["a pg that keeps no transaction status", (client) => (client.getTransactionStatus = undefined)],
])("with %s", (_, alter) => {
  test.each([
    ["open", (client) => client.query("begin; insert into work values (1)"), [{ n: 1 }]],
    [
      "on its way",
      (client) => void client.query("begin; select pg_sleep(0.1); insert into work values (1)"),
      [{ n: 1 }],
    ],
    ["aborted", (client) => client.query("begin; select 1 / 0").catch(() => {}), "25P02"],
  ])("a transaction that is %s is neither used nor ended", async (_, leave, inside) => {
    const connection = await emptyDatabase();
    const pool = poolFor(connection).on("connect", alter);
    const { id } = await (await open(connection)).issue(grant);
    await sql(connection, "create table work (n int)");
    const store = await storeOn(pool);
    const client = await pool.connect();
    await leave(client);
    client.release();
    await store.revoke(id);
    expect(await stateIn(await open(connection))).toBe("revoked");
    expect((await sql(connection, "table work")).rows).toEqual([]);
    expect(
      await client.query("table work").then(
        ({ rows }) => rows,
        ({ code }) => code,
      ),
    ).toEqual(inside);
  });
});

test("polls inherit no snapshot from the application", async () => {
  const connection = await emptyDatabase();
  const [pool, other] = [poolFor(connection), await open(connection)];
  const store = await storeOn(pool, { staleMs: 400 });
  const { id, token } = await other.issue(grant);
  await pool.query("begin isolation level repeatable read; select 1");
  const { cap, ready } = await store.redeem(base, token);
  await eventually(ready);
  await other.revoke(id);
  await eventually(() => expect(attempt(cap)).toBe("ERR_CAP_REVOKED"));
});

describe.each([
  ["a pool of one", async () => poolFor({ ...(await emptyDatabase()), max: 1 })],
  [
    "PGlite",
    async () => {
      const database = await PGlite.create();
      onTestFinished(() => database.close());
      return database;
    },
  ],
])("on %s", (_, make) => {
  test("a call waits for the application's transaction, or fails and says why", async () => {
    const database: any = await make();
    const store = await storeOn(database);
    const { id } = await store.issue(grant);
    await database.query("create table work (n int)");
    await database.query("begin");
    await database.query("insert into work values (1)");
    await expect(store.revoke(id)).rejects.toEqual(refused("ERR_CAP_UNAVAILABLE"));
    expect((await database.query("table work")).rows).toHaveLength(1);
    const revoking = store.revoke(id);
    await database.query("rollback");
    await revoking;
    expect((await database.query("table work")).rows).toEqual([]);
    await database.query("set default_transaction_read_only = on");
    expect(await stateIn(store)).toBe("revoked");
    expect(await store.prune()).toBe(1);
  });
});

test("a call that gave up on PGlite's transaction() does not run after it", async () => {
  const database = await PGlite.create();
  onTestFinished(() => database.close());
  const store = await storeOn(database);
  await database.transaction(() =>
    expect(store.issue(grant)).rejects.toEqual(refused("ERR_CAP_UNAVAILABLE")),
  );
  expect(await store.list()).toEqual([]);
});

test.each(["directly", "through PgBouncer"])(
  "%s, the session's settings neither matter nor change",
  async (way) => {
    let connection = await emptyDatabase();
    await sql(
      connection,
      `create function public.decode(text, text) returns bytea language sql as 'select null::bytea'`,
    );
    if (way !== "directly") {
      const bouncer = await startPgBouncer(connection, "default_pool_size = 1");
      onTestFinished(() => bouncer.remove());
      connection = bouncer.connection;
    }
    const pool = poolFor({ ...connection, max: 1 });
    await pool.query(`set default_transaction_read_only = on; set default_transaction_isolation = serializable;
    set search_path = public, pg_catalog; set client_min_messages = error; set extra_float_digits = -15;
    set client_encoding = latin1; set lock_timeout = 1; set statement_timeout = '1h'`);
    const settings = async () =>
      (await pool.query("select name, setting from pg_settings where name !~ '^plpgsql'")).rows;
    const before = await settings();
    const store = await storeOn(pool, { listen: false });
    const odd = { allow: { "env.read": ["CI", "é'); \\ $1:: $& 鍵"] } };
    const { id, token } = await store.issue(odd, { uses: 20, ms: anHour });
    expect(await spendAll(await store.redeem(base, token))).toBe(20);
    await store.revoke(id);
    const [{ state, grant: stored, issuedAt, expiresAt }] = await store.list();
    expect([state, stored.allow]).toEqual(["revoked", odd.allow]);
    expect(Math.round((+expiresAt! - +issuedAt) / anHour)).toBe(1);
    expect(await store.prune()).toBe(1);
    expect(await settings()).toEqual(before);
  },
);

test("a fault in the set-up says what to fix, and uses are refused meanwhile", async () => {
  const connection = await emptyDatabase();
  const fault = (words) => ({
    code: "ERR_CAP_UNSUPPORTED",
    message: expect.stringContaining(words),
  });
  const bouncer = await startPgBouncer(connection);
  onTestFinished(() => bouncer.remove());
  for (const each of [connection, bouncer.connection])
    await expect(open({ ...each, password: "wrong" })).rejects.toMatchObject(
      fault("user and password"),
    );
  await expect(open({ ...connection, database: "absent" })).rejects.toMatchObject(
    fault("Create the database"),
  );
  await expect(open({ ...connection, ssl: true })).rejects.toMatchObject(fault("ssl setting"));

  const { id, token } = await (await open(connection)).issue(grant);
  await sql(
    connection,
    `create role reader login password 'x'; grant usage on schema capward to reader;
    grant select on all tables in schema capward to reader`,
  );
  const store = await open({ ...connection, user: "reader", password: "x" }, { staleMs: 400 });
  await expect(store.revoke(id)).rejects.toMatchObject(fault("The role needs"));
  const { cap, ready } = await store.redeem(base, token);
  await sql(connection, "revoke usage on schema capward from reader");
  await eventually(() => expect(ready()).rejects.toMatchObject({ cause: fault("The role needs") }));
  expect(attempt(cap)).toBe("ERR_CAP_UNAVAILABLE");
});
