// A process whose way to the database fails.
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { net } from "@capward/std";
import { describe, expect, onTestFinished, test } from "vitest";
import { proxyTo } from "./proxy.js";
import {
  attempt,
  base,
  emptyDatabase,
  eventually,
  grant,
  holder,
  open,
  refused,
  spendAll,
} from "./scene.js";

const staleMs = 600;

async function setUp(limits = {}, pool = {}) {
  const connection = await emptyDatabase();
  const direct = await open(connection);
  const proxy = await proxyTo(connection);
  const { id, token } = await direct.issue(
    { allow: { ...grant.allow, "net.connect": true } },
    limits,
  );
  const store = await open({ ...proxy.connection, ...pool }, { staleMs });
  return { direct, proxy, store, id, token };
}

/** Tries uses for two leases. The clock is read before each, so a slow machine cannot fail this. */
async function expectRefusalInTime(cap) {
  const deadline = performance.now() + staleMs;
  const late = new Set();
  for (let now = 0; now < deadline + staleMs; await sleep(2)) {
    now = performance.now();
    const outcome = attempt(cap);
    if (now > deadline) late.add(outcome);
  }
  expect([...late]).toEqual(["ERR_CAP_UNAVAILABLE"]);
}

async function echoSocket(cap) {
  const echo = createServer((peer) => peer.on("error", () => {}).pipe(peer)).listen(0, "127.0.0.1");
  await once(echo, "listening");
  await eventually(() => expect(attempt(cap)).toBe("allowed"));
  const socket = net.connect(cap, {
    host: "127.0.0.1",
    port: (echo.address() as AddressInfo).port,
  });
  onTestFinished(() => {
    socket.destroy();
    echo.close();
  });
  await once(socket, "connect");
  return socket.on("error", () => {});
}

describe.each([
  ["cut", "cut", "reopen"],
  ["frozen", "freeze", "thaw"],
  ["frozen for good", "freeze", "reopen"],
])("with its connections %s", (_, fail, mend) => {
  test("a process refuses within staleMs, closes nothing, and works again", async () => {
    const { proxy, store, token } = await setUp();
    const { cap, ready } = await store.redeem(base, token);
    const socket = await echoSocket(cap);
    // By then the redemption's own lease is over, and uses rest on polls.
    await sleep(staleMs);
    await eventually(() => expect(attempt(cap)).toBe("allowed"));
    proxy[fail]();
    await expectRefusalInTime(cap);
    await expect(ready()).rejects.toEqual(refused("ERR_CAP_UNAVAILABLE"));
    expect(socket.destroyed).toBe(false);
    socket.write("still here");
    expect(String(await once(socket, "data"))).toBe("still here");
    proxy[mend]();
    await eventually(() => expect(attempt(cap)).toBe("allowed"));
    expect(socket.destroyed).toBe(false);
  });

  test("no use of a budget is lost or added", async () => {
    const { proxy, store, token } = await setUp({ uses: 1000 });
    const held = await store.redeem(base, token);
    await eventually(() => expect(attempt(held.cap)).toBe("allowed"));
    proxy[fail]();
    let count = 1;
    // Emptying the local budget sends a trade into the outage.
    while (attempt(held.cap) === "allowed") count++;
    await eventually(() => expect(attempt(held.cap)).toBe("ERR_CAP_UNAVAILABLE"));
    proxy[mend]();
    expect(count + (await spendAll(held))).toBe(1000);
  });
});

test("connections that are accepted and never answered do not use up the pool", async () => {
  const { proxy, store, token } = await setUp({}, { max: 2 });
  const { cap } = await store.redeem(base, token);
  await eventually(() => expect(attempt(cap)).toBe("allowed"));
  proxy.freeze();
  const before = proxy.accepted();
  await eventually(() => expect(proxy.accepted()).toBeGreaterThanOrEqual(before + 2));
  proxy.reopen();
  await eventually(() => expect(attempt(cap)).toBe("allowed"));
});

test.each([
  ["revoked", false],
  ["revoked and pruned", true],
])("a token that was %s in an outage is never allowed again", async (_, prune) => {
  const { direct, proxy, store, id, token } = await setUp();
  const bystander = await store.redeem(base, (await direct.issue(grant)).token);
  const { cap } = await store.redeem(base, token);
  const socket = await echoSocket(cap);
  proxy.cut();
  await direct.revoke(id);
  if (prune) expect(await direct.prune()).toBe(1);
  await expectRefusalInTime(cap);
  proxy.reopen();
  const seen = new Set();
  await eventually(() => expect(seen.add(attempt(cap))).toContain("ERR_CAP_REVOKED"));
  expect(seen).not.toContain("allowed");
  await eventually(() =>
    expect([socket.destroyed, attempt(bystander.cap)]).toEqual([true, "allowed"]),
  );
});

test("a trade that commits and whose reply is lost loses no use", async () => {
  const { proxy, store, token } = await setUp({ uses: 1000 });
  const held = await store.redeem(base, token);
  await held.ready();
  const [count] = await Promise.all([spendAll(held), proxy.loseReplyTo("trade(")]);
  expect(count).toBe(1000);
});

test("a release in an outage gives its uses back afterwards", async () => {
  const { direct, proxy, store, token } = await setUp({ uses: 1000 });
  const { cap, release } = await store.redeem(base, token);
  await eventually(() => expect(attempt(cap)).toBe("allowed"));
  proxy.cut();
  await release();
  await expect(store.issue(grant)).rejects.toEqual(refused("ERR_CAP_UNAVAILABLE"));
  expect((await direct.list())[0].left).toBeLessThan(999);
  proxy.reopen();
  await eventually(async () => expect((await direct.list())[0].left).toBe(999));
});

test("a process whose pool has no error listener lives through a cut", async () => {
  const { proxy, token } = await setUp({ uses: 1000 });
  const { call, child } = await holder(proxy.connection, token, { staleMs });
  // These leave idle connections in the pool, whose errors pg throws if no one listens.
  await Promise.all([1, 2, 3].map(() => call("issue", grant, {})));
  proxy.cut();
  await sleep(staleMs + 10);
  await expect(call("use")).rejects.toEqual(refused("ERR_CAP_UNAVAILABLE"));
  proxy.reopen();
  await eventually(() => call("use"));
  expect(child.exitCode).toBe(null);
});
