// How the end of a token reaches another process.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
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
  spendAll,
  sql,
  storeOn,
  temporaryFolder,
} from "./scene.js";

test.each([
  ["LISTEN alone", { staleMs: anHour }],
  ["polling alone", { listen: false }],
])(
  "by %s, revoking a parent closes a stream and a socket and kills a confined child",
  async (_, options) => {
    const connection = await emptyDatabase();
    const store = await open(connection);
    const T = temporaryFolder();
    writeFileSync(`${T}/big`, Buffer.alloc(1 << 20));
    const listener = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void listener.close());
    await once(listener, "listening");
    const { port } = listener.address() as AddressInfo;
    const hungUp = once(listener, "connection").then(
      ([peer]) =>
        new Promise((resolve) =>
          peer
            .resume()
            .on("error", () => {})
            .on("close", resolve),
        ),
    );
    const allow = {
      ...grant.allow,
      "fs.read": [T],
      "net.connect": [`127.0.0.1:${port}`],
      "process.spawn.confined": true,
    } as const;
    const parent = await store.issue({ allow });
    const { token } = await store.issue({ allow }, { parent: parent.token });
    const { call } = await holder(connection, token, options);
    await call("openThings", { file: `${T}/big`, port, cwd: T });
    expect(await call("endings")).toEqual({});

    await store.revoke(parent.id);
    await eventually(async () =>
      expect(await call("endings")).toEqual({
        stream: "closed",
        socket: "closed",
        child: "SIGKILL",
      }),
    );
    await hungUp;
    await expect(call("use")).rejects.toEqual(refused("ERR_CAP_REVOKED"));
  },
);

test("a process listens again after the server has closed its connections", async () => {
  const connection = await emptyDatabase();
  const store = await open(connection);
  const { id, token } = await store.issue(grant);
  const { call } = await holder({ ...connection, application_name: "holder" }, token, {
    staleMs: anHour,
  });
  const theirs = "from pg_stat_activity where application_name = 'holder'";
  await eventually(async () =>
    expect((await sql(connection, `select ${theirs} and query like '%poll(%'`)).rowCount).toBe(1),
  );
  await sql(connection, `select pg_terminate_backend(pid, 30000) ${theirs}`);
  await store.revoke(id);
  await eventually(() => expect(call("use")).rejects.toEqual(refused("ERR_CAP_REVOKED")));
});

test("a top-up that finds its token pruned ends it as revoked, not as used up", async () => {
  const connection = await emptyDatabase();
  const store = await open(connection);
  const { id, token } = await store.issue(grant, { uses: 1000 });
  const options = { staleMs: anHour, listen: false };
  const { cap, ready } = await (await open(connection, options)).redeem(base, token);
  await store.revoke(id);
  await store.prune();
  while (attempt(cap) === "allowed");
  await expect(ready()).rejects.toEqual(refused("ERR_CAP_REVOKED"));
});

/** As with a transaction pooler, a statement may run on any connection, and finds nothing of a session there. */
function transactionPooler(connection) {
  const backends = poolFor({ ...connection, max: 2 }).on("error", () => {});
  const pool = poolFor(connection);
  pool.on("connect", (client: any) => {
    client.query = async (...args) => {
      const backend: any = await backends.connect();
      try {
        return await backend.query(...args);
      } finally {
        await backend.query("discard all").finally(() => backend.release());
      }
    };
  });
  return pool;
}

test("behind a transaction pooler, a budget is exact and no use is allowed staleMs after revoke", async () => {
  const staleMs = 600;
  const connection = await emptyDatabase();
  const store = await storeOn(transactionPooler(connection), { staleMs });
  const budget = await store.issue(grant, { uses: 500 });
  expect(await spendAll(await store.redeem(base, budget.token))).toBe(500);

  const { id, token } = await store.issue(grant);
  const { cap } = await store.redeem(base, token);
  await eventually(() => expect(attempt(cap)).toBe("allowed"));
  await (await open(connection)).revoke(id);
  await sleep(staleMs + 10);
  expect(attempt(cap)).not.toBe("allowed");
  await eventually(() => expect(attempt(cap)).toBe("ERR_CAP_REVOKED"));
});

test.each([
  ["ahead", 5 * anHour],
  ["behind", -5 * anHour],
])("expiry goes by the database's clock in a process that is five hours %s", async (_, skew) => {
  const connection = await emptyDatabase();
  const { call } = replica();
  await call("skewClock", skew);
  await call("open", connection, { staleMs: anHour });
  await call("redeem", (await call("issue", grant, { ms: anHour })).token);
  await call("use");
  // A jump of the clock, too, changes nothing.
  await call("skewClock", skew);
  await call("use");

  // On a slow machine it may take another try to redeem one in time.
  const token = await eventually(async () => {
    const { token } = await call("issue", grant, { ms: 500 });
    await call("redeem", token);
    return token;
  });
  await sleep(510);
  await expect(call("use")).rejects.toEqual(refused("ERR_CAP_EXPIRED"));
  await expect(call("redeem", token)).rejects.toEqual(refused("ERR_CAP_EXPIRED"));
});
