import { setImmediate as turn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { combine, defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, logged, revocable } from "@capward/runtime";
import nodeFetch from "node-fetch";
import { describe, expect, test, vi } from "vitest";
import { hosts, net, publicHosts } from "../../src/index.js";
import { agreesOnRedirects, agreesOnRequests, site } from "./agreement.js";
import { resolveLocally } from "./servers.js";

const { own, replaced } = vi.hoisted(() => {
  const both = { own: fetch, replaced: vi.fn<any>() as any };
  globalThis.fetch = both.replaced;
  return both;
});

const network = testRoot().grant("net.connect");
const local = network.within(hosts("127.0.0.1"));
const atLoopback = network.within(
  defineScope("net", (_target, _permission, facts: any) =>
    [undefined, "127.0.0.1"].includes(facts?.address),
  ),
);

const TRANSPORTS = {
  "a wrapper of Node's": (input, init) => own(input, init),
  "one that drops the dispatcher and the signal": (input, init) =>
    own(input, { ...init, dispatcher: undefined, signal: null }),
  "node-fetch": nodeFetch,
};
const use = (transport) => replaced.mockReset().mockImplementation(transport);

test("following redirects here agrees with Node's fetch", async () => {
  use(TRANSPORTS["a wrapper of Node's"]);
  await agreesOnRedirects(own, revocable(local).cap);
  await agreesOnRequests(own, [network, revocable(local).cap]);
});

test("a scope that judges addresses is served without the replaced fetch", async () => {
  use(nodeFetch);
  resolveLocally("app.test");
  const p = await site("app.test");
  await expect(net.fetch(network.within(publicHosts()), p.url)).rejects.toMatchObject({
    code: "ERR_CAP_SCOPE",
  });
  expect(p.connections).toBe(0);
  const body = new FormData();
  body.set("field", "value");
  const seen: any = await (await net.fetch(atLoopback, p.url, { method: "POST", body })).json();
  const sent = await new Response(seen.body, { headers: seen.headers }).formData();
  expect(sent.get("field")).toBe("value");
  expect(replaced).not.toHaveBeenCalled();

  use(own);
  await agreesOnRedirects(own, revocable(atLoopback).cap, "app.test");
  await agreesOnRequests(own, [atLoopback], "app.test");
});

describe.each(Object.keys(TRANSPORTS))("under %s", (name) => {
  test("another host sees nothing, directly or by a redirect", async () => {
    use(TRANSPORTS[name]);
    const [p, q] = [await site(), await site()];
    for (const url of [q.url, `${p.url}/?to=${q.url}`, `${p.url}/?to=//${q.host}`])
      await expect(net.fetch(network.within(hosts(p.host)), url)).rejects.toMatchObject({
        code: "ERR_CAP_SCOPE",
        target: q.url,
      });
    expect(q.connections).toBe(0);
  });

  test("a chain is one use, and each hop is logged once", async () => {
    use(TRANSPORTS[name]);
    const [p, q] = [await site(), await site()];
    const log = logged(limited(local, { uses: 1 }).cap);
    const response = await net.fetch(log.cap, `${p.url}/?to=${q.url}`);
    expect(response).toMatchObject({ status: 200, redirected: true, url: `${q.url}/` });
    await expect(net.fetch(log.cap, p.url)).rejects.toMatchObject({ code: "ERR_CAP_EXHAUSTED" });
    expect(log.entries().map((entry) => entry.target)).toEqual([p.host, q.host, p.url]);
  });

  test("revoking fails a call that waits, a read under way and a later one", async () => {
    use(TRANSPORTS[name]);
    const [p, silent] = [await site(), await site()];
    const { cap, revoke } = revocable(local);
    const waiting = net.fetch(cap, `${silent.url}/never`);
    const reading = (await net.fetch(cap, `${p.url}/slow`)).text();
    const unread = await net.fetch(cap, `${p.url}/slow`);
    const downloads = [...p.open];
    revoke();
    const revoked = { status: "rejected", reason: { code: "ERR_CAP_REVOKED" } };
    expect(await Promise.allSettled([waiting, reading, unread.text()])).toMatchObject(
      Array.from({ length: 3 }, () => revoked),
    );
    await vi.waitUntil(() => downloads.every((socket) => socket.destroyed), 3000);
  });
});

test("a mock answers for an allowed host, and is not called for another", async () => {
  const answer = { ok: true, json: () => Promise.resolve(1) };
  use(() => Promise.resolve(answer));
  const { cap } = revocable(
    combine(atLoopback.within(hosts("a.test")), network.within(hosts("a.test"))),
  );
  expect(await net.fetch(cap, "http://a.test", { method: "PUT" })).toBe(answer);
  await expect(net.fetch(cap, "http://b.test")).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
  expect(replaced.mock.calls).toMatchObject([["http://a.test", { method: "PUT" }]]);
});

test("only what was judged is handed over", async () => {
  use(() => Promise.resolve(new Response()));
  const cap = network.within(hosts("a.test"));
  const twoFaced = Object.defineProperty(new Request("http://b.test/"), "url", {
    value: "http://a.test/",
  });
  await net.fetch(cap, twoFaced);
  await net.fetch(cap, String.raw`http://a.test\@b.test/`);
  for (const url of ["file:///nowhere", "s3://bucket/key", "/path", "b.test"])
    await expect(net.fetch(cap, url)).rejects.toThrow(TypeError);
  expect(replaced.mock.calls.map(([input]) => input.url ?? input)).toEqual([
    "http://a.test/",
    "http://a.test/@b.test/",
  ]);
});

test("a long body that no one reads is closed once it is collected", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  let isCancelled = false;
  const source = {
    pull: (controller) => controller.enqueue(new Uint8Array(4096)),
    cancel: () => void (isCancelled = true),
  };
  use(() => Promise.resolve(new Response(new ReadableStream(source))));
  const { cap, revoke } = revocable(local);
  await net.fetch(cap, "http://127.0.0.1").then(() => undefined);
  await vi.waitUntil(() => turn().then(() => (collect(), isCancelled)), 3000);
  expect(isCancelled).toBe(true);
  revoke();
});
