import { execFile } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import nodeNet from "node:net";
import { inspect, promisify } from "node:util";
import { allows, combine, defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { lend, limited, logged, revocable } from "@capward/runtime";
import axios from "axios";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { Proxy } from "../../drivers/net/proxy.js";
import { confinedAgent, hosts, net, proxied, publicHosts } from "../../src/index.js";
import { certificate, resolveLocally, serve } from "./servers.js";

const network = testRoot().grant("net.connect");
const BIG = 3_000_000;
const BASIC = `Basic ${btoa("me:s3cret@")}`;

function respond(request, response) {
  const { searchParams: query, pathname } = new URL(request.url, "http://any");
  if (pathname === "/slow") return response.write("first");
  if (pathname === "/echo") return request.pipe(response);
  if (query.has("to")) return response.writeHead(302, { location: query.get("to") }).end();
  return response.end(`${request.headers.host} ${request.headers["proxy-authorization"]}`);
}

/** A site that the proxy knows as app.test. */
async function world(tls?, proxyTls?) {
  vi.restoreAllMocks();
  const lookup = resolveLocally("proxy.test");
  const server = tls ? https.createServer(tls, respond) : http.createServer(respond);
  server.keepAliveTimeout = 600_000;
  const site = await serve(server);
  const host = `app.test:${site.port}`;
  const places = { [host]: "127.0.0.1" };
  const proxy = await new Proxy(places, proxyTls && https.createServer(proxyTls)).start();
  onTestFinished(() => proxy.stop());
  const via = `${proxyTls ? "https" : "http"}://me:s3cret%40@127.0.0.1:${proxy.port}`;
  const url = `${tls ? "https" : "http"}://${host}`;
  const { cap, revoke } = revocable(proxied(network, via).within(hosts("*.test")));
  return { lookup, server, site, host, proxy, via, url, cap, revoke };
}

const CLIENTS = {
  fetch: (cap) => async (url) => (await net.fetch(cap, url)).text(),
  axios: (cap, options?) => {
    const agent = confinedAgent(cap, options);
    const api = axios.create({ httpAgent: agent, httpsAgent: agent, proxy: false });
    return async (url, body?) => (await (body ? api.post(url, body) : api.get(url))).data;
  },
};

const failure = (work) =>
  work.then(
    () => "no failure",
    (error) => error.code ?? error.cause.code,
  );

describe.each(["fetch", "axios"])("%s", (client) => {
  test("tunnels once, sends credentials to the proxy alone, and looks nothing up", async () => {
    const { cap, url, host, proxy, lookup } = await world();
    const get = CLIENTS[client](limited(cap, { uses: 3 }).cap);
    for (let i = 0; i < 3; i++) expect(await get(url)).toBe(`${host} undefined`);
    expect(await failure(get(url))).toBe("ERR_CAP_EXHAUSTED");
    expect(proxy.asked).toEqual([{ target: host, authorization: BASIC }]);
    expect(lookup.mock.calls.flat()).not.toContain("app.test");
  });

  test("judges each redirect", async () => {
    const { cap, url, host, proxy, site } = await world();
    const get = CLIENTS[client](cap);
    expect(await get(`${url}/?to=/next`)).toBe(`${host} undefined`);
    expect(await failure(get(`${url}/?to=http://127.0.0.1:${site.port}`))).toBe("ERR_CAP_SCOPE");
    expect(new Set(proxy.asked.map(({ target }) => target))).toEqual(new Set([host]));
  });

  test("revoking closes a busy tunnel and an idle one", async () => {
    const { cap, revoke, url, proxy, server } = await world();
    const get = CLIENTS[client](cap);
    const slow = failure(get(`${url}/slow`));
    await once(server, "request");
    await get(url);
    expect(proxy.open.size).toBe(2);
    revoke();
    expect(await slow).toBe("ERR_CAP_REVOKED");
    await vi.waitUntil(() => proxy.open.size === 0, 5000);
    expect(await failure(get(url))).toBe("ERR_CAP_REVOKED");
  });

  test.each(["http", "https"])("revoking closes a silent proxy's socket: %s", async (scheme) => {
    const silent = await serve(nodeNet.createServer((socket) => socket.resume()));
    const { cap, revoke } = revocable(proxied(network, `http://127.0.0.1:${silent.port}`));
    const waiting = failure(CLIENTS[client](cap)(`${scheme}://app.test`));
    await vi.waitUntil(() => silent.open.size === 1, 5000);
    revoke();
    expect(await waiting).toBe("ERR_CAP_REVOKED");
    await vi.waitUntil(() => silent.open.size === 0, 5000);
  });

  test.each(["http", "https"])("a proxy's refusal shows no credentials: %s", async (scheme) => {
    const { via } = await world();
    const log = logged(network);
    const facts: unknown[] = [];
    const spy = defineScope("net", (_target, _permission, seen) => facts.push(seen) > 0);
    const cap = proxied(log.cap, via).within(spy);
    const error = await CLIENTS[client](cap)(`${scheme}://other.test`).catch((thrown) => thrown);
    expect(error.cause).toMatchObject({ code: "ERR_PROXY_TUNNEL", status: 502 });
    const shown = inspect([error, cap, log.entries(), facts], { depth: 12, showHidden: true });
    expect(shown).not.toMatch(new RegExp(`s3cret|${BASIC.slice(6, 16)}`));
  });

  test("publicHosts judges the name here, before the proxy hears of it", async () => {
    const { cap, url, proxy, lookup } = await world();
    await CLIENTS[client](cap)(url);
    const get = CLIENTS[client](cap.within(publicHosts()));
    expect(await failure(get(url))).toBe("ENOTFOUND");
    lookup.mockRestore();
    resolveLocally("app.test");
    expect(await failure(get(url))).toBe("ERR_CAP_SCOPE");
    expect(proxy.connections).toBe(1);
  });

  test("the proxy's name is judged by its address, by the scopes that came before it", async () => {
    const { url, host, proxy } = await world();
    const via = `http://proxy.test:${proxy.port}`;
    expect(await CLIENTS[client](proxied(network, via))(url)).toBe(`${host} undefined`);
    const { cap, remaining } = limited(proxied(network.within(publicHosts()), via), { uses: 1 });
    const log = logged(cap);
    expect(await failure(CLIENTS[client](log.cap)(url))).toBe("ERR_CAP_SCOPE");
    expect([proxy.connections, remaining(), log.entries().length]).toEqual([1, 1, 1]);
  });
});

test.each([false, true])(
  "HTTP and HTTPS work, and the process exits: TLS to proxy %s",
  async (is) => {
    const { key, cert, file } = certificate();
    for (const tls of [undefined, { key, cert }]) {
      const { via, url, host, proxy } = await world(tls, is ? { key, cert } : undefined);
      const program = `import axios from "axios"; import { claimRoot } from "@capward/core";
      import { confinedAgent, net, proxied } from "@capward/std";
      const cap = proxied(claimRoot().grant("net"), "${via}");
      const agent = confinedAgent(cap, { timeout: 0 });
      for (const _ of [1, 2]) {
        console.log(await (await net.fetch(cap, "${url}")).text());
        console.log((await axios("${url}", { httpAgent: agent, httpsAgent: agent })).data);
      }`;
      const { stdout } = await promisify(execFile)(
        process.execPath,
        ["--input-type=module", "-e", program],
        { env: { NODE_EXTRA_CA_CERTS: file }, timeout: 60_000 },
      );
      expect([stdout, proxy.connections]).toEqual([`${host} undefined\n`.repeat(4), 2]);
    }
  },
  120_000,
);

test("an untrusted certificate fails, at the target and at the proxy", async () => {
  const tls = certificate();
  for (const { cap, url } of [await world(tls), await world(undefined, tls)])
    for (const client of Object.values(CLIENTS))
      expect(await failure(client(cap)(url))).toBe("DEPTH_ZERO_SELF_SIGNED_CERT");
});

describe.each(["plain", "secure"])("the agent, %s", (kind) => {
  const tlsFor = () => (kind === "secure" ? certificate() : undefined);

  test("carries a large body both ways, and times out", async () => {
    const tls = tlsFor();
    const { cap, url } = await world(tls);
    const send = CLIENTS.axios(cap, { ca: tls?.cert });
    expect((await send(`${url}/echo`, "x".repeat(BIG))).length).toBe(BIG);
    const agent = confinedAgent(cap, { ca: tls?.cert, timeout: 50 });
    const request = (tls ? https : http).get(`${url}/slow`, { agent }).on("error", () => {});
    await once(request, "timeout");
    request.destroy();
  }, 30_000);

  test("carries a WebSocket until it is revoked", async () => {
    const tls = tlsFor();
    const { cap, revoke, url, server, proxy } = await world(tls);
    new WebSocketServer({ server }).on("connection", (peer) =>
      peer.on("message", (data) => peer.send(data)),
    );
    const agent = confinedAgent(cap, { ca: tls?.cert });
    const socket = new WebSocket(url.replace("http", "ws"), { agent });
    await once(socket, "open");
    socket.send("ping");
    expect(String((await once(socket, "message"))[0])).toBe("ping");
    expect(proxy.asked).toHaveLength(1);
    revoke();
    await new Promise((resolve) => socket.on("error", () => {}).on("close", resolve));
    await vi.waitUntil(() => proxy.open.size === 0, 5000);
  });
});

test("children share a tunnel, and other credentials or a direct capability do not", async () => {
  const { cap, url, via, proxy, site, lookup } = await world();
  for (let i = 0; i < 10; i++) await lend(cap, (lent) => CLIENTS.fetch(lent)(url));
  expect(proxy.connections).toBe(1);
  await CLIENTS.fetch(proxied(network, via))(url);
  await CLIENTS.fetch(proxied(network, via.replace("me:", "you:")))(url);
  expect(proxy.connections).toBe(3);
  lookup.mockRestore();
  resolveLocally("app.test");
  await CLIENTS.fetch(network.within(hosts("app.test")))(url);
  expect([proxy.connections, site.connections]).toEqual([3, 4]);
});

test("a holder cannot go round the proxy, nor lend it to another part", async () => {
  const { cap, url, host, site, proxy } = await world();
  const dispatcher: any = { dispatch: vi.fn() };
  expect(await failure(net.fetch(cap, url, { dispatcher }))).toBe("ERR_CAP_SCOPE");
  const [error] = await once(net.connectTls(cap, site.port, "app.test"), "error");
  expect(error.message).toContain("for fetch, confinedAgent and confined children only");
  expect(allows(cap, "net.connect", host)).toBe(false);
  const spent = limited(cap, { uses: 0 }).cap;
  const other = network.within(hosts("app.test"));
  expect(await failure(net.fetch(combine(spent, other), url))).toBe("ENOTFOUND");
  expect([proxy.connections, site.connections]).toEqual([0, 0]);
});

test.each([
  ["me:s3cret@proxy.test", "neither http"],
  ["socks5://me:s3cret@proxy.test", "neither http"],
  ["http://me:s3cret/@proxy.test", "cannot be parsed"],
  ["http://me:1/s3cret@proxy.test", "has a path"],
  ["http://me:s3cret%@proxy.test", "stray"],
  [undefined, "neither a string"],
])("a bad proxy URL is refused and not quoted: %s", (url: any, why) => {
  const message = expect.stringMatching(new RegExp(`^(?!.*s3cret).*${why}`));
  expect(() => proxied(network, url)).toThrow(
    expect.objectContaining({ code: "ERR_CAP_ARGUMENT", message }),
  );
});
