// What the database forgets. An older copy of the data folder stands for a standby that was behind.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { proxyTo } from "./proxy.js";
import {
  attempt,
  base,
  emptyDatabase,
  eventually,
  grant,
  open,
  refused,
  server,
  spendAll,
  sql,
} from "./scene.js";

test.each(["revoke", "spend"])(
  "a crash after a %s forgets nothing, though synchronous_commit is off",
  async (last) => {
    const connection = await emptyDatabase();
    await sql(connection, "alter system set wal_writer_delay = '10s'");
    await sql(connection, "select pg_reload_conf()");
    const store = await open({ ...connection, options: "-c synchronous_commit=off" });
    const { id, token } = await store.issue(grant, { uses: 20 });
    const held = await store.redeem(base, token);
    expect(await spendAll(held)).toBe(20);
    await held.release();
    if (last === "revoke") await store.revoke(id);
    await server.stop("immediate");
    await server.start();
    expect(await eventually(() => store.list())).toMatchObject([
      { left: 0, state: last === "revoke" ? "revoked" : "live" },
    ]);
  },
);

test("a failover that loses commits forgets them, and later revocations still arrive", async () => {
  const connection = await emptyDatabase();
  const proxy = await proxyTo(connection);
  const store = await open(proxy.connection, { staleMs: 1000 });
  const other = await open(connection);
  const [revoked, later, kept] = await Promise.all([1, 2, 3].map(() => store.issue(grant)));
  const budget = await store.issue(grant, { uses: 1000 });
  const stillHeld = await store.issue(grant, { uses: 1000 });
  await server.stop();
  await server.run("cp", "-a", server.data, `${server.data}.standby`);
  await server.start();

  const lost = await eventually(() => store.issue(grant));
  const [ofRevoked, ofLater, ofKept, ofLost, ofBudget] = await Promise.all(
    [revoked, later, kept, lost, budget].map(({ token }) => store.redeem(base, token)),
  );
  expect(await spendAll(ofBudget)).toBe(1000);
  await ofBudget.release();
  const survivor = await store.redeem(base, stillHeld.token);
  for (let count = 0; count < 400; count++) {
    await survivor.ready();
    expect(attempt(survivor.cap)).toBe("allowed");
  }
  await other.revoke(revoked.id);
  await eventually(() => expect(attempt(ofRevoked.cap)).toBe("ERR_CAP_REVOKED"));

  await server.stop("immediate");
  await server.run("mv", server.data, `${server.data}.failed`);
  await server.run("mv", `${server.data}.standby`, server.data);
  await server.run("touch", `${server.data}/standby.signal`);
  await server.start();

  // Until it is promoted it may not know of a revocation, so its answers renew no lease.
  await eventually(() => expect(other.redeem(base, kept.token)).rejects.toThrow("standby"));
  await sleep(1010);
  expect(attempt(ofKept.cap)).toBe("ERR_CAP_UNAVAILABLE");

  // Unseen by the holder, a revocation takes the lost one's number in the log.
  proxy.cut();
  await sql(connection, "select pg_promote()");
  await eventually(() => other.revoke(later.id));
  proxy.reopen();
  await eventually(() =>
    expect([ofRevoked, ofLater, ofKept, ofLost].map(({ cap }) => attempt(cap))).toEqual([
      "ERR_CAP_REVOKED",
      "ERR_CAP_REVOKED",
      "allowed",
      "ERR_CAP_REVOKED",
    ]),
  );
  await expect(store.redeem(base, lost.token)).rejects.toEqual(refused("ERR_CAP_FORGED"));
  // What the database forgot is undone: the revoked token is live, and the spent uses are back.
  expect(attempt((await other.redeem(base, revoked.token)).cap)).toBe("allowed");
  expect(await spendAll(await other.redeem(base, budget.token))).toBe(1000);
  // A process that still holds its token is charged again for what it had.
  expect(await spendAll(survivor)).toBe(600);
});
