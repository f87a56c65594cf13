// Proxies that answer CONNECT badly, oddly or not at all.
import { testRoot } from "@capward/core/testing";
import nodeNet from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { confinedAgent, net, proxied } from "../../src/index.js";
import { get } from "./clients.js";
import { serve } from "./servers.js";

const network = testRoot().grant("net.connect");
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
