// Proxies that answer CONNECT badly, oddly or not at all.
import { testRoot } from "@capward/core/testing";
import { revocable } from "@capward/runtime";
import dns from "node:dns";
import nodeNet from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { confinedAgent, hosts, net, proxied } from "../../src/index.js";
import { get, site } from "./clients.js";
import { serve } from "./servers.js";

const network = testRoot().grant("net.connect");
const local = network.within(hosts("127.0.0.1"));
const HELLO = "HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nhello";

const CLIENTS = {
  fetch: async (cap, url, signal?) => (await net.fetch(cap, url, { signal })).text(),
  agent: (cap, url, signal?) => get(confinedAgent(cap, { timeout: 0 }), url, { signal }),
};

async function proxyThat(answer, scheme = "http") {
  const heard: Buffer[] = [];
  const server = nodeNet.createServer({ noDelay: true }, (socket) =>
    socket.once("data", (chunk) => (heard.push(chunk), answer(socket))),
  );
  const proxy = await serve(server);
  return { proxy, heard, cap: proxied(network, `${scheme}://me:s3cret@127.0.0.1:${proxy.port}`) };
}

const failure = (work) => work.catch((error) => error.cause ?? error);
const says = (text) => (socket) => socket.write(text);

describe.each(Object.entries(CLIENTS))("%s", (_name, call) => {
  test.each([
    ["closes", (socket) => socket.end(), "closed the connection"],
    ["resets", (socket) => socket.resetAndDestroy(), "closed the connection"],
    ["closes midway", (socket) => socket.end("HTTP/1.1 200 OK\r\n"), "closed the connection"],
    ["speaks SSH", says("SSH-2.0-x\r\n"), "no HTTP"],
    ["has no status", says("HTTP/1.1 2000 OK\r\n\r\n"), "no HTTP"],
    ["never ends its headers", says(`HTTP/1.1 200 OK\r\n${"a: b\r\n".repeat(3000)}`), "too long"],
    ["only ever continues", says("HTTP/1.1 100 Continue\r\n\r\n".repeat(1000)), "too long"],
    ["speaks first", says("HTTP/1.1 200 OK\r\n\r\nHTTP/1.1"), "before any request"],
    ["wants a password", says("HTTP/1.1 407 s3cret\r\n\r\ns3cret"), "answered 407"],
    ["switches protocols", says("HTTP/1.1 101 Switching\r\n\r\n"), "answered 101"],
  ])("a proxy that %s is named, and its socket closed", async (_what, answer, why) => {
    const { proxy, cap } = await proxyThat(answer);
    for (const url of ["http://app.test", "https://app.test"]) {
      const message = expect.stringMatching(`^(?!.*s3cret).*${proxy.port}.*${why}`);
      expect(await failure(call(cap, url))).toMatchObject({ code: "ERR_PROXY_TUNNEL", message });
      await vi.waitUntil(() => proxy.open.size === 0, 5000);
    }
  });

  test("so is one that closes during its own TLS handshake", async () => {
    const { cap } = await proxyThat((socket) => socket.end(), "https");
    expect((await failure(call(cap, "http://app.test"))).code).toBe("ERR_PROXY_TUNNEL");
  });

  test.each([
    ["HTTP/1.0 200 Connection established\r\n\r\n"],
    ["HTTP/1.1 204\r\nContent-Length: 9\r\n\r\n"],
    ["HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\n\r\n"],
  ])("%j opens a tunnel, a byte at a time", async (answer) => {
    const { cap, heard } = await proxyThat(async (socket) => {
      socket.once("data", () => socket.end(HELLO));
      for (const byte of answer) await sleep(0, socket.write(byte));
    });
    expect(await call(cap, "http://app.test")).toBe("hello");
    expect(String(heard[0])).toMatch(/^CONNECT app.test:80 HTTP\/1.1\r\nHost: app.test:80\r\n/);
  });

  test.each(["http", "https"])("an abort closes a silent proxy's socket: %s", async (scheme) => {
    const silent = await proxyThat(() => {});
    await abortOnceHeard(silent, silent.cap, `${scheme}://app.test`);
    await abortOnceHeard(silent, revocable(silent.cap).cap, `${scheme}://app.test`);
  });

  test("and that of a server which never starts TLS", async () => {
    const silent = await proxyThat(() => {});
    await abortOnceHeard(silent, local, `https://127.0.0.1:${silent.proxy.port}`);
  });

  async function abortOnceHeard({ proxy, heard }, cap, url) {
    const aborter = new AbortController();
    const result = call(cap, url, aborter.signal).catch(({ name }) => name);
    await vi.waitUntil(() => heard.pop(), 5000);
    aborter.abort();
    expect(await result).toBe("AbortError");
    await vi.waitUntil(() => proxy.open.size === 0, 5000);
  }
});

test("a fetch that is aborted during a lookup connects to nothing", async () => {
  const { proxy } = await proxyThat(() => {});
  const aborter = new AbortController();
  const lookup = vi.spyOn(dns, "lookup").mockImplementationOnce(((_name, _options, done) => {
    setImmediate(() => aborter.abort());
    setImmediate(() => done(null, [{ address: "127.0.0.1", family: 4 }]));
  }) as any);
  onTestFinished(() => lookup.mockRestore());
  const cap = proxied(network, `http://proxy.test:${proxy.port}`);
  const error = await failure(CLIENTS.fetch(cap, "http://app.test", aborter.signal));
  await sleep(100);
  expect([error.name, proxy.connections]).toEqual(["AbortError", 0]);
});

test("a signal loses its hold on a connection once that is open", async () => {
  const home = await site();
  const aborter = new AbortController();
  await CLIENTS.fetch(local, home.url, aborter.signal);
  await sleep(10);
  aborter.abort();
  await CLIENTS.fetch(local, home.url);
  expect(home.connections).toBe(1);
});

test("a proxy that stays silent is given up on", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const { cap } = await proxyThat(() => vi.advanceTimersByTime(30_000));
  const error = await failure(CLIENTS.agent(cap, "http://app.test"));
  expect([error.code, error.message]).toEqual([
    "ERR_PROXY_TUNNEL",
    expect.stringMatching("silent"),
  ]);
});

test("a host with a line break never reaches the proxy", async () => {
  const { proxy, cap } = await proxyThat(says(HELLO));
  const options = { hostname: "app.test\r\nX: y", setHost: false };
  const error = await failure(get(confinedAgent(cap), "http://app.test", options));
  expect([error.code, proxy.connections]).toEqual(["ERR_CAP_SCOPE", 0]);
});
