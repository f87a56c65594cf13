// The pools, roles and settings that services have.
import { readFileSync } from "node:fs";
import { openStore } from "@capward/cluster";
import { expect, test } from "vitest";
import {
  anHour,
  attempt,
  base,
  emptyDatabase,
  eventually,
  grant,
  holder,
  open,
  poolFor,
  refused,
  replica,
  server,
  spendAll,
  sql,
} from "./scene.js";

const times = (count, make) => Promise.all<any>(Array.from({ length: count }, (_, i) => make(i)));

async function databaseWith(isolation) {
  const connection = await emptyDatabase();
  const setting = `default_transaction_isolation = '${isolation}'`;
  await sql(connection, `alter database ${connection.database} set ${setting}`);
  return connection;
}

async function expectEveryCallToWork(store) {
  const parent = await store.issue(grant, { uses: 300 });
  const { token } = await store.issue(grant, { parent: parent.token, ms: anHour });
  const held = await store.redeem(base, token);
  expect(await spendAll(held)).toBe(300);
  await store.revoke(parent.id);
  await eventually(() => expect(attempt(held.cap)).toBe("ERR_CAP_REVOKED"));
  expect(await store.list()).toMatchObject([{ state: "revoked" }, { state: "revoked" }]);
  expect(await store.prune()).toBe(2);
}

test("eight replicas start together on an empty database, at each level of isolation", async () => {
  const replicas = await times(8, replica);
  await times(8, (i) => replicas[i].call("started"));
  for (const isolation of ["read committed", "repeatable read", "serializable"]) {
    const connection = await databaseWith(isolation);
    await times(8, (i) => replicas[i].call("open", connection, {}));
    await times(8, (i) => replicas[i].call("issue", grant, {}));
    expect(await (await open(connection)).list()).toHaveLength(8);
  }
});

test.each(["read committed", "serializable"])(
  "under %s, four stores share a budget exactly",
  async (isolation) => {
    const connection = await databaseWith(isolation);
    const stores = await times(4, () => open(connection));
    const { token } = await stores[0].issue(grant, { uses: 5000 });
    const counts = await times(4, async (i) => spendAll(await stores[i].redeem(base, token)));
    expect(counts.reduce((sum, count) => sum + count)).toBe(5000);
  },
);

test.each(["read committed", "serializable"])(
  "under %s, trades, revocations and prunes in one tree never deadlock",
  async (isolation) => {
    const connection = await databaseWith(isolation);
    const stores = await times(4, () => open(connection));
    const uses = 1_000_000_000;
    const top = await stores[0].issue(grant, { uses });
    const below = ({ token }, i) => stores[i % 4].issue(grant, { parent: token, uses });
    let spent = 0;
    for (let round = 0; round < 6; round++) {
      const branches = await times(3, (i) => below(top, i));
      const leaves = await times(6, (i) => below(branches[i % 3], i));
      // Each store holds every leaf, in an order of its own.
      const held = await times(24, (i) =>
        stores[i % 4].redeem(base, leaves[((i >> 2) + i) % 6].token),
      );
      const spend = async ({ cap, ready, release }) => {
        for (let batch = 0; batch < 2; batch++) {
          await ready().catch((error) => expect(error).toEqual(refused("ERR_CAP_REVOKED")));
          while (attempt(cap) === "allowed") spent++;
        }
        await release();
      };
      const end = async (i) => {
        await stores[i].revoke(branches[i].id);
        await stores[i + 1].prune();
      };
      await Promise.all([times(24, (i) => spend(held[i])), times(3, end)]);
    }
    const [{ left }, ...others] = await stores[0].list();
    expect(others).toEqual([]);
    expect(spent).toBeGreaterThan(0);
    expect(spent + left).toBeLessThanOrEqual(uses);
    // The store tries again after a deadlock, so only the server can tell.
    expect(readFileSync(`${server.data}/../log`, "utf8")).not.toContain("deadlock detected");
  },
);

test("a role that owns only its schema can do everything", async () => {
  const connection = await emptyDatabase();
  await sql(
    connection,
    `create role tenant login password 'x'; create schema "Our-tokens" authorization tenant`,
  );
  const tenant = { ...connection, user: "tenant", password: "x" };
  await expectEveryCallToWork(await open(tenant, { schema: "Our-tokens" }));
  await expect(open(tenant)).rejects.toThrow("permission denied");
});

test("a role that may only use the migrated tables can do everything", async () => {
  const connection = await emptyDatabase();
  await open(connection);
  await sql(
    connection,
    `create role app login password 'x';
     grant usage on schema capward to app;
     grant select, insert, update, delete on all tables in schema capward to app`,
  );
  await expectEveryCallToWork(await open({ ...connection, user: "app", password: "x" }));
});

test("a pool of one connection serves the store and the service's own queries", async () => {
  const pool = poolFor({ ...(await emptyDatabase()), max: 1 });
  const store = await openStore(pool);
  await expectEveryCallToWork(store);
  const { cap } = await store.redeem(base, (await store.issue(grant)).token);
  expect((await pool.query("select pg_sleep(0.6), 1 as one")).rows[0].one).toBe(1);
  await eventually(() => expect(attempt(cap)).toBe("allowed"));
  await store.close();
});

test.each([2000, anHour])(
  "pool.end() returns while a token is held, with staleMs %i",
  async (staleMs) => {
    const connection = await emptyDatabase();
    const pool = poolFor(connection);
    const store = await openStore(pool, { staleMs });
    const { ready } = await store.redeem(base, (await store.issue(grant, { uses: 1000 })).token);
    await ready();
    const polling =
      "select from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid() and query like '%poll(%'";
    await eventually(async () =>
      expect((await sql(connection, polling)).rowCount).toBeGreaterThan(0),
    );
    void pool.end();
    await eventually(() => expect(pool.ended).toBe(true));
  },
);

test("a process that holds a token exits by itself", async () => {
  const connection = await emptyDatabase();
  const { token } = await (await open(connection)).issue(grant, { uses: 1000 });
  // pg keeps a process alive for as long as its pool has idle connections: ten seconds, by default.
  const { call, child } = await holder({ ...connection, idleTimeoutMillis: 100 }, token);
  await call("use");
  await call("leave");
  await eventually(() => expect(child.exitCode).toBe(0));
});
