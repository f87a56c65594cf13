import { execFile } from "node:child_process";
import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { testRoot } from "@capward/core/testing";
import { limited, logged, revocable } from "@capward/runtime";
import ky from "ky";
import { expect, test, vi } from "vitest";
import { confinedFetch, hosts, net, publicHosts } from "../../src/index.js";
import { certificate, resolveLocally, serve } from "./servers.js";

const network = testRoot().grant("net.connect");

async function respond(request, response) {
  const { searchParams: query, pathname } = new URL(request.url, "http://any");
  const body = await text(request).catch(() => "");
  if (pathname === "/loop") return response.writeHead(302, { location: "/loop" }).end();
  if (pathname === "/gzip")
    return response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("zipped"));
  if (pathname === "/slow") return response.write("first");
  if (pathname === "/never") return undefined;
  if (query.has("to"))
    return response
      .writeHead(Number(query.get("status") ?? 302), { location: query.get("to") })
      .end("moved");
  return response.end(JSON.stringify({ method: request.method, headers: request.headers, body }));
}

async function site() {
  const server = await serve(
    http.createServer((request, response) => void respond(request, response)),
  );
  return Object.assign(server, {
    host: `127.0.0.1:${server.port}`,
    url: `http://127.0.0.1:${server.port}`,
  });
}

async function seen(run) {
  try {
    const response = await run();
    const { status, url, redirected, type } = response;
    return {
      status,
      url,
      redirected,
      type,
      isStandard: response instanceof Response,
      body: await response.text(),
    };
  } catch (error: any) {
    return {
      name: error.name,
      message: error.message,
      cause: error.cause?.code ?? error.cause?.message,
    };
  }
}

test("agrees with Node's fetch for every method, redirect status and mode", async () => {
  const [p, q] = [await site(), await site()];
  const ours = confinedFetch(revocable(network.within(hosts(p.host, q.host))).cap);
  for (const method of ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE"]) {
    for (const status of [200, 300, 301, 302, 303, 304, 307, 308]) {
      for (const [to, redirect] of [
        ["/same", "follow"],
        [q.url, "follow"],
        [q.url, "manual"],
        [q.url, "error"],
      ]) {
        const url = `${p.url}/?status=${status}&to=${to}`;
        const init: any = {
          method,
          redirect,
          headers: { authorization: "secret", "x-kept": "1" },
          body: /GET|HEAD/.test(method) ? undefined : "payload",
        };
        expect(await seen(() => ours(url, init)), `${method} ${url} ${redirect}`).toEqual(
          await seen(() => fetch(url, init)),
        );
      }
    }
  }
});

test("agrees with Node's fetch on requests, streams, aborts and failures", async () => {
  const p = await site();
  const closed = http.createServer();
  const { port: closedPort } = await serve(closed);
  closed.close();
  const stream = () => ({ method: "POST", duplex: "half", body: new Blob(["a", "b"]).stream() });
  const calls = [
    () => [new Request(p.url, { method: "POST", body: "from a request" })],
    () => [new Request(p.url, { signal: AbortSignal.abort() })],
    () => [new URL(p.url), stream()],
    () => [`${p.url}/?status=307&to=/again`, stream()],
    () => [`${p.url}/slow`, { signal: AbortSignal.timeout(100) }],
    ...[
      `${p.url}/gzip`,
      `${p.url}/loop`,
      `${p.url}/?to=file:///etc/passwd`,
      "data:,hello",
      "not a url",
      `http://user:pass@${p.host}`,
      `http://127.0.0.1:${closedPort}`,
    ].map((url) => () => [url]),
  ];
  for (const cap of [network, revocable(network.within(hosts("127.0.0.1"))).cap]) {
    for (const args of calls) {
      expect(await seen(() => net.fetch(cap, ...(args() as [any])))).toEqual(
        await seen(() => fetch(...(args() as [any]))),
      );
    }
  }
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
