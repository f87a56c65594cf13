import http from "node:http";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { lend, limited, logged, revocable } from "@capward/runtime";
import { expect, test, vi } from "vitest";
import { hosts, net, publicHosts } from "../../src/index.js";
import { resolveLocally, serve } from "./servers.js";

async function site(headers = {}) {
  const server = await serve(
    http.createServer({ keepAliveTimeout: 600_000 }, (_request, response) =>
      response.writeHead(200, headers).end("hello"),
    ),
  );
  const url = `http://127.0.0.1:${server.port}`;
  const get = async (cap) => expect(await (await net.fetch(cap, url)).text()).toBe("hello");
  return Object.assign(server, { get });
}

const scoped = () => testRoot().grant("net.connect").within(hosts("127.0.0.1"));

const CHILDREN = {
  revocable: async (cap, get) => {
    const child = revocable(cap);
    await get(child.cap);
    child.revoke();
  },
  lend: (cap, get) => lend(cap, get),
  limited: (cap, get) => get(limited(cap, { uses: 1 }).cap),
  within: (cap, get) => get(cap.within(hosts("127.0.0.0/8"))),
  all: (cap, get) =>
    lend(combine(cap, testRoot().grant("fs")), (lent: any) =>
      get(limited(lent.within(hosts("*")), { uses: 1 }).cap),
    ),
};

test.each(Object.keys(CHILDREN))("ten children by %s open one connection", async (kind) => {
  const p = await site();
  const { cap, revoke } = revocable(scoped());
  for (let i = 0; i < 10; i++) await CHILDREN[kind](cap, p.get);
  expect(p.connections).toBe(1);
  revoke();
  await vi.waitUntil(() => p.open.size === 0, 5000);
});

test("a connection that no sibling takes over is closed", async () => {
  const p = await site();
  await lend(scoped(), p.get);
  await vi.waitUntil(() => p.open.size === 0, 5000);
});

test("the children of different ancestors, and different grants, keep apart", async () => {
  const p = await site();
  const base = scoped();
  const [a, b] = [revocable(base), revocable(base)];
  for (const cap of [a.cap, b.cap, a.cap, b.cap]) await p.get(revocable(cap).cap);
  expect(p.connections).toBe(2);
  a.revoke();
  await vi.waitUntil(() => p.open.size === 1, 5000);
  await p.get(b.cap);
  expect(p.connections).toBe(2);
  await p.get(scoped());
  await p.get(scoped());
  expect(p.connections).toBe(4);
});

test("a request on a shared connection is judged, charged and logged by its own capability", async () => {
  const p = await site();
  const base = scoped();
  await p.get(base);
  const log = logged(limited(base, { uses: 1 }).cap);
  await p.get(log.cap);
  await expect(p.get(log.cap)).rejects.toMatchObject({ code: "ERR_CAP_EXHAUSTED" });
  await expect(p.get(base.within(hosts("a.test")))).rejects.toMatchObject({
    code: "ERR_CAP_SCOPE",
  });
  expect([log.entries().length, p.connections]).toEqual([2, 1]);
});

test("a name's connection serves neither publicHosts nor an address pattern", async () => {
  const p = await site();
  resolveLocally("app.test");
  const base = testRoot().grant("net.connect").within(hosts("*"));
  const url = `http://app.test:${p.port}`;
  await (await net.fetch(base, url)).text();
  for (const scope of [publicHosts(), hosts("127.0.0.1")])
    await expect(net.fetch(base.within(scope), url)).rejects.toMatchObject({
      code: "ERR_CAP_SCOPE",
    });
});

test("a server that closes each connection is served by new ones", async () => {
  const p = await site({ connection: "close" });
  const base = scoped();
  for (let i = 0; i < 5; i++) await lend(base, p.get);
  expect(p.connections).toBe(5);
});
