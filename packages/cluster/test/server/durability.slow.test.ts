import { expect, onTestFinished, test } from "vitest";
import { startPostgres } from "./postgres.js";
import { base, emptyDatabase, eventually, grant, open, refused, server, sql } from "./scene.js";
import { startStandby } from "./standby.js";
import { postgresProgram } from "./programs.js";

const WAITING = "from pg_stat_activity where wait_event = 'SyncRep'";
/** Long enough that no call is given up. */
const patient = { staleMs: 100_000 };

async function ownServer(...settings) {
  const own = await startPostgres("autovacuum = off", ...settings);
  onTestFinished(() => own.remove());
  return own;
}

/** Whether the call's commit waits for the standby, or the call settles without it. */
async function fateOf(connection, call) {
  let fate;
  const settled = call.then(
    () => (fate ??= "returned"),
    (error) => (fate ??= error.code),
  );
  await eventually(async () => {
    if ((await sql(connection, `select ${WAITING}`)).rowCount > 0) fate ??= "waits";
    expect(fate).toBeDefined();
  });
  // As when the connection is lost: the commit stands on the primary alone.
  await sql(connection, `select pg_terminate_backend(pid) ${WAITING}`);
  await settled;
  await eventually(async () =>
    expect((await sql(connection, `select ${WAITING}`)).rowCount).toBe(0),
  );
  return fate;
}

test("no write returns while the synchronous standby is down, and what returns outlives a failover", async () => {
  const primary = await ownServer();
  const { connection } = primary;
  const store = await open(connection, patient);
  const [parent, pruned, kept] = await Promise.all([1, 2, 3].map(() => store.issue(grant)));
  const child = await store.issue(grant, { parent: parent.token });
  const budget = await store.issue(grant, { uses: 1000 });
  const standby = await startStandby(primary, { synchronous: true });
  onTestFinished(() => standby.remove());
  await standby.stop();

  const fates = {};
  const note = async (name, call) => (fates[name] = await fateOf(connection, call));
  await note("revoke", store.revoke(pruned.id));
  await note("prune", store.prune());
  await note("revoke what was pruned", store.revoke(pruned.id));
  await note("revoke a parent", store.revoke(parent.id));
  await note("revoke it again", store.revoke(parent.id));
  await note("revoke its child", store.revoke(child.id));
  for (const setting of ["off", "local"]) {
    const lax = await open({ ...connection, options: `-c synchronous_commit=${setting}` }, patient);
    await note(`issue, ${setting}`, lax.issue(grant));
    await note(`revoke, ${setting}`, lax.revoke(parent.id));
  }
  expect(fates).toEqual(Object.fromEntries(Object.keys(fates).map((name) => [name, "waits"])));

  const lax = await open({ ...connection, options: "-c synchronous_commit=local" }, patient);
  const redeeming = lax.redeem(base, budget.token);
  await eventually(async () =>
    expect((await sql(connection, `select ${WAITING}`)).rowCount).toBe(1),
  );
  const repeat = store.revoke(parent.id);
  await standby.start();
  const [held] = await Promise.all([redeeming, repeat]);
  await held.release();
  await primary.stop("immediate");
  await standby.promote();
  const after = await open(standby.connection);
  await expect(after.redeem(base, child.token)).rejects.toEqual(refused("ERR_CAP_REVOKED"));
  await expect(after.redeem(base, pruned.token)).rejects.toEqual(refused("ERR_CAP_FORGED"));
  expect((await after.redeem(base, kept.token)).id).toBe(kept.id);
});

test("a write raises a weaker synchronous_commit for itself alone, and keeps a stronger one", async () => {
  const connection = await emptyDatabase();
  const { id } = await (await open(connection)).issue(grant);
  const wanted = { off: "on", local: "on", remote_write: "on", remote_apply: "remote_apply" };
  for (const [setting, raised] of Object.entries(wanted)) {
    const results = await sql(
      { ...connection, options: `-c synchronous_commit=${setting}` },
      `begin; select capward.revoke('{"id":"${id}"}'); show synchronous_commit; commit; show synchronous_commit`,
    );
    expect([2, 4].map((i) => results[i].rows[0].synchronous_commit)).toEqual([raised, setting]);
  }
});

const addressOf = ({ host, port, user, password, database }) =>
  `host=${host} port=${port} user=${user} password=${password} dbname=${database}`;

async function restore(from, to, ...flags) {
  const file = `${server.data}/../${to.database}.dump`;
  await server.run(postgresProgram("pg_dump"), "-Fc", "-f", file, "-d", addressOf(from), ...flags);
  await server.run(postgresProgram("pg_restore"), "-d", addressOf(to), file);
}

test("a logical replica is refused until its subscription is dropped, and a restored dump is not", async () => {
  const primary = (await ownServer("wal_level = logical")).connection;
  const store = await open(primary);
  const { id, token } = await store.issue(grant, { uses: 10 });
  const [copy, restored] = [await emptyDatabase(), await emptyDatabase()];
  await restore(primary, copy, "--schema-only");
  await restore(primary, restored);
  await sql(primary, "create publication everything for all tables");
  await sql(
    copy,
    `create subscription s connection '${addressOf(primary)}' publication everything`,
  );
  await eventually(async () =>
    expect(
      (await sql(copy, "select from pg_subscription_rel where srsubstate <> 'r'")).rowCount,
    ).toBe(0),
  );
  await sql(copy, "alter subscription s disable");

  const replica = await open(copy);
  const isReplica = /logical replica.*drop the subscription/;
  await expect(replica.redeem(base, token)).rejects.toThrow(isReplica);
  await expect(replica.issue(grant)).rejects.toThrow(isReplica);
  await expect(replica.revoke(id)).rejects.toThrow(isReplica);
  await expect(replica.prune()).rejects.toThrow(isReplica);
  await expect(sql(copy, `select capward.poll('{"ids":[]}')`)).rejects.toThrow(isReplica);
  await expect(sql(copy, `select capward.trade('{"offers":[]}')`)).rejects.toThrow(isReplica);
  // The rows say that it is migrated, though its functions may be older.
  await sql(copy, "drop index capward.capward_tokens_ended");
  await expect(open(copy)).rejects.toThrow(isReplica);

  await sql(copy, "drop subscription s");
  for (const connection of [copy, restored]) {
    const other = await open(connection);
    expect((await other.redeem(base, token)).id).toBe(id);
    await other.revoke(id);
    expect(await other.prune()).toBe(1);
  }
});
