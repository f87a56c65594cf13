import { execFile } from "node:child_process";
import https from "node:https";
import nodeNet from "node:net";
import { setImmediate as turn } from "node:timers/promises";
import { promisify } from "node:util";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, logged, revocable } from "@capward/runtime";
import ky from "ky";
import { expect, test, vi } from "vitest";
import { confinedFetch, hosts, net, publicHosts } from "../../src/index.js";
import { agreesOnRedirects, agreesOnRequests, site } from "./agreement.js";
import { certificate, resolveLocally, serve } from "./servers.js";

const network = testRoot().grant("net.connect");

test("agrees with Node's fetch for every method, redirect status and mode", () =>
  agreesOnRedirects(fetch, revocable(network.within(hosts("127.0.0.1"))).cap));

test("agrees with Node's fetch on requests, streams, aborts and failures", () =>
  agreesOnRequests(fetch, [network, revocable(network.within(hosts("127.0.0.1"))).cap]));

// Not compared with Node's fetch, which keeps the referrer in version 20 and drops it in 24.
test("a Request keeps its referrer unless an option is given, as the standard says", async () => {
  const p = await site();
  const { cap } = revocable(network.within(hosts(p.host)));
  const referrers: unknown[] = [];
  for (const init of [undefined, {}, { unknown: 1 }, { method: "PUT" }]) {
    const request = new Request(p.url, { referrer: `${p.url}/from`, referrerPolicy: "origin" });
    const { headers }: any = await (await net.fetch(cap, request, init)).json();
    referrers.push(headers.referer);
  }
  expect(referrers).toEqual([`${p.url}/`, `${p.url}/`, `${p.url}/`, undefined]);
});

test("a redirect out of scope is refused, naming the hop, before any connection", async () => {
  const [p, q] = [await site(), await site()];
  await expect(
    net.fetch(network.within(hosts(p.host)), `${p.url}/?to=${q.url}/x`),
  ).rejects.toMatchObject({ code: "ERR_CAP_SCOPE", target: q.url });
  expect(q.connections).toBe(0);
});

test("a chain is one use, and each hop is logged", async () => {
  const [p, q] = [await site(), await site()];
  const log = logged(limited(network, { uses: 1 }).cap);
  await (await net.fetch(log.cap, `${p.url}/?to=${q.url}`)).text();
  await expect(net.fetch(log.cap, p.url)).rejects.toMatchObject({ code: "ERR_CAP_EXHAUSTED" });
  expect(log.entries().map((entry) => entry.target)).toEqual([p.host, q.host, p.url]);
});

test("a redirect from HTTP to HTTPS is followed", async () => {
  const { key, cert, file } = certificate();
  const [p, q] = [
    await site(),
    await serve(https.createServer({ key, cert }, (_request, response) => response.end("secure"))),
  ];
  const program = `import { claimRoot } from "@capward/core"; import { hosts, net } from "@capward/std";
    const cap = claimRoot().grant("net").within(hosts("${p.host}", "127.0.0.1:${q.port}"));
    console.log(await (await net.fetch(cap, "${p.url}/?to=https://127.0.0.1:${q.port}")).text());`;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["--input-type=module", "-e", program],
    { env: { NODE_EXTRA_CA_CERTS: file } },
  );
  expect(stdout).toBe("secure\n");
});

test("a name is looked up only if it is in scope, and keeps its connection", async () => {
  const p = await site();
  const lookup = resolveLocally("app.test");
  const cap = network.within(hosts("*.test"));
  for (let i = 0; i < 6; i++) {
    const { headers }: any = await (await net.fetch(cap, `http://APP.test:${p.port}`)).json();
    expect(headers.host).toBe(`app.test:${p.port}`);
  }
  await expect(net.fetch(cap, `http://app.example:${p.port}`)).rejects.toMatchObject({
    code: "ERR_CAP_SCOPE",
  });
  expect(lookup).toHaveBeenCalledOnce();
  expect(p.connections).toBeLessThan(3);
  await expect(
    net.fetch(cap.within(publicHosts()), `http://app.test:${p.port}`),
  ).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
  await expect(net.fetch(cap, `http://missing.test:${p.port}`)).rejects.toMatchObject({
    cause: { code: "ENOTFOUND" },
  });
});

test("the caller's own dispatcher or proxy cannot get round a scope", async () => {
  const p = await site();
  const cap = network.within(hosts(p.host));
  const dispatcher = { dispatch: vi.fn() };
  for (const name of ["dispatcher", "lookup", "socketPath", "proxy"]) {
    await expect(net.fetch(cap, p.url, { [name]: dispatcher })).rejects.toMatchObject({
      code: "ERR_CAP_SCOPE",
      message: expect.stringContaining(name),
    });
  }
  expect((await net.fetch(cap, new Request(p.url, { dispatcher } as any))).status).toBe(200);
  expect(dispatcher.dispatch).not.toHaveBeenCalled();
});

test("revoking aborts a request and a body, and closes idle connections", async () => {
  const p = await site();
  const { cap, revoke } = revocable(network.within(hosts(p.host)));
  const waiting = net.fetch(cap, `${p.url}/never`);
  const body = (await net.fetch(cap, `${p.url}/slow`)).text();
  await (await net.fetch(cap, p.url)).text();
  revoke();
  const revoked = { status: "rejected", reason: { code: "ERR_CAP_REVOKED" } };
  expect(await Promise.allSettled([waiting, body])).toMatchObject([revoked, revoked]);
  await vi.waitUntil(() => p.open.size === 0, 3000);
});

test.each(["text", "json", "arrayBuffer", "blob"])(
  "%s() after a revocation says so",
  async (read) => {
    const p = await site();
    const { cap, revoke } = revocable(network.within(hosts(p.host)));
    const response = await net.fetch(cap, `${p.url}/slow`);
    const copy = response.clone();
    revoke();
    for (const each of [response, copy])
      await expect(each[read]()).rejects.toMatchObject({ code: "ERR_CAP_REVOKED" });
  },
);

test.each([
  ["follow", undefined],
  ["manual", undefined],
  ["error", undefined],
  ["error", "a stream"],
])("revoking reaches a reader after garbage collection: redirect %s, %s", async (mode, upload) => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const p = await site();
  for (const granted of [network, network.within(hosts(p.host))]) {
    const { cap, revoke } = revocable(granted);
    const init: any = upload && { method: "POST", duplex: "half", body: new Blob(["a"]).stream() };
    const reader = await net
      .fetch(cap, `${p.url}/slow`, { ...init, redirect: mode })
      .then(({ body }) => body!.getReader());
    await reader.read();
    for (let i = 0; i < 3; i++) await turn().then(() => collect());
    revoke();
    const error: any = await reader.read().catch((thrown) => thrown);
    expect((upload ? (error.cause ?? error) : error).code).toBe("ERR_CAP_REVOKED");
  }
});

test("revoking closes a connection whose handshake hangs", async () => {
  const silent = await serve(nodeNet.createServer((socket) => socket.resume()));
  const { cap, revoke } = revocable(network.within(hosts("127.0.0.1")));
  const waiting = net.fetch(cap, `https://127.0.0.1:${silent.port}`);
  await vi.waitUntil(() => silent.open.size === 1, 5000);
  revoke();
  await expect(waiting).rejects.toMatchObject({ code: "ERR_CAP_REVOKED" });
  await vi.waitUntil(() => silent.open.size === 0, 5000);
});

test("a pool that two members share outlives the end of one", async () => {
  const p = await site();
  const [first, second] = [0, 1].map(() => revocable(network.within(hosts(p.host))));
  const cap = combine(limited(first.cap, { uses: 1 }).cap, second.cap);
  const bodies = [await net.fetch(cap, `${p.url}/slow`), await net.fetch(cap, `${p.url}/slow`)];
  const [cut, kept] = bodies.map((response) => response.text().catch((error) => error.code));
  first.revoke();
  expect(await cut).toBe("ERR_CAP_REVOKED");
  expect((await net.fetch(cap, p.url)).status).toBe(200);
  expect(await Promise.race([kept, turn("arriving")])).toBe("arriving");
  second.revoke();
  expect(await kept).toBe("ERR_CAP_REVOKED");
});

test("ky runs on confinedFetch", async () => {
  const [p, q] = [await site(), await site()];
  const api = ky.create({ fetch: confinedFetch(network.within(hosts(p.host))), retry: 0 });
  expect(await api.post(p.url, { json: { a: 1 } }).json()).toMatchObject({
    method: "POST",
    body: '{"a":1}',
  });
  await expect(api.get(q.url)).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
});

test("a plain fetch keeps Node's own dispatcher", async () => {
  const { url } = await site();
  const program = `
    import { testRoot } from "@capward/core/testing";
    import { net } from "@capward/std";
    await (await net.fetch(testRoot().grant("net"), "${url}")).text();
    const { Agent, getGlobalDispatcher } = await import("undici");
    console.log(getGlobalDispatcher() instanceof Agent);`;
  const { stdout } = await promisify(execFile)(process.execPath, [
    "--input-type=module",
    "-e",
    program,
  ]);
  expect(stdout).toBe("false\n");
});
