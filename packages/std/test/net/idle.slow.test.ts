import { once } from "node:events";
import http from "node:http";
import { text } from "node:stream/consumers";
import { testRoot } from "@capward/core/testing";
import { expiring, revocable } from "@capward/runtime";
import { expect, onTestFinished, test, vi } from "vitest";
import { confinedAgent, hosts, net } from "../../src/index.js";
import { serve } from "./servers.js";

const BOUND = 256;
const HOUR = 3_600_000;

async function site() {
  const held: any[] = [];
  const server = await serve(
    http.createServer({ keepAliveTimeout: HOUR }, (request, response) => {
      if (request.url === "/held") held.push(response);
      else response.end("hello");
    }),
  );
  const base = revocable(testRoot().grant("net.connect").within(hosts("127.0.0.1")));
  onTestFinished(() => base.revoke());
  const fresh = () => expiring(revocable(base.cap).cap, { ms: HOUR }).cap;
  return Object.assign(server, { held, fresh, url: `http://127.0.0.1:${server.port}` });
}

const through = (agent) => async (url) =>
  text((await once(http.get(url, { agent }), "response"))[0]);
const CLIENTS = {
  fetch: (cap) => async (url) => (await net.fetch(cap, url)).text(),
  agent: (cap) => through(confinedAgent(cap, { timeout: HOUR })),
};

test.each([
  ["fetch", "fetch"],
  ["agent", "agent"],
  ["fetch", "agent"],
])("%s and %s keep 256 idle connections, the latest, and cut no busy one", async (...kinds) => {
  const p = await site();
  const busy = CLIENTS[kinds[0]](p.fresh());
  await busy(p.url);
  const answer = busy(`${p.url}/held`);
  await vi.waitUntil(() => p.held.length === 1, 30_000);
  let latest;
  for (let i = 0; i < BOUND + 40; i++) {
    latest = CLIENTS[kinds[i % 2]](p.fresh());
    expect(await latest(p.url)).toBe("hello");
  }
  await vi.waitUntil(() => p.open.size <= BOUND + 1, 30_000);
  await latest(p.url);
  expect([p.open.size, p.connections]).toEqual([BOUND + 1, BOUND + 41]);
  p.held[0].end("late");
  expect(await answer).toBe("late");
});

test("an agent that is told to keep more does", async () => {
  const p = await site();
  const get = through(confinedAgent(p.fresh(), { maxFreeSockets: 300, timeout: HOUR }));
  const burst = () => Promise.all(Array.from({ length: 300 }, () => get(p.url)));
  await burst();
  await burst();
  expect(p.connections).toBe(300);
});
