import { defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, limited, logged, requireApproval, revocable } from "@capward/runtime";
import dns from "node:dns";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import nodeNet from "node:net";
import { text } from "node:stream/consumers";
import { setImmediate as turn } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { confinedAgent, hosts, publicHosts } from "../../src/index.js";
import { get, request, site } from "./clients.js";
import { certificate, resolveLocally, serve } from "./servers.js";

const network = testRoot().grant("net.connect");
const local = network.within(hosts("127.0.0.1", "app.test"));
const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });
const failure = async (emitter) => (await once(emitter, "error"))[0].code;
const outcome = (work) => work.catch((error) => error.code);

function silentResolver() {
  const answers: any[] = [];
  const lookup = vi
    .spyOn(dns, "lookup")
    .mockImplementation(((_n, _o, done) => answers.push(done)) as any);
  onTestFinished(() => lookup.mockRestore());
  return () => answers.forEach((done) => done(null, [{ address: "127.0.0.1", family: 4 }]));
}

test.each([false, true])(
  "requests share one lookup and socket, and each is logged (TLS %s)",
  async (isSecure) => {
    const tls = certificate();
    const home = await site(isSecure ? tls : undefined);
    const lookup = resolveLocally("app.test");
    const log = logged(revocable(local).cap);
    const agent = confinedAgent(log.cap, { ca: tls.cert });
    const listeners = new Set();
    for (let i = 0; i < 20; i++) {
      expect(await get(agent, home.url.replace("127.0.0.1", "app.test"))).toBe("hello");
      await turn();
      const [idle]: any = Object.values(agent.freeSockets).flat();
      listeners.add(idle.listenerCount("close") + idle.listenerCount("error"));
    }
    expect([home.connections, lookup.mock.calls.length, listeners.size]).toEqual([1, 1, 1]);
    expect(log.entries().map(({ target }) => target)).toEqual(
      Array(20).fill(`app.test:${home.port}`),
    );
  },
);

test("a warm socket does not get round a scope that changes, an expiry or a missing approval", async () => {
  const home = await site();
  let [isOpen, now] = [true, 0];
  const timed = expiring(local.within(defineScope("net", () => isOpen)), {
    ms: 10,
    clock: () => now,
  });
  const agent = confinedAgent(timed.cap);
  expect(await get(agent, home.url)).toBe("hello");
  isOpen = false;
  expect(await outcome(get(agent, home.url))).toBe("ERR_CAP_SCOPE");
  [isOpen, now] = [true, 10];
  expect(await outcome(get(agent, home.url))).toBe("ERR_CAP_EXPIRED");
  await until(() => expect(home.open.size).toBe(0));
  const gated = confinedAgent(requireApproval(local, { of: 1, need: 1 }).cap);
  expect(await outcome(get(gated, home.url))).toBe("ERR_CAP_UNAPPROVED");
  expect(home.seen).toHaveLength(1);
});

test("no option of a request or of the agent leads to another server", async () => {
  const [home, outside] = [await site(), await site()];
  const cap = network.within(hosts(home.host));
  const lookup = vi.fn();
  const createConnection = vi.fn(() => nodeNet.connect(outside.port, "127.0.0.1"));
  for (const options of [{ lookup }, { socket: {} }, { handle: {} }, { port: outside.port }]) {
    expect(await outcome(get(confinedAgent(cap), home.url, options))).toBe("ERR_CAP_SCOPE");
    expect(await outcome(get(confinedAgent(cap, options as any), home.url))).toBe("ERR_CAP_SCOPE");
  }
  for (const options of [
    { createConnection },
    { headers: { host: outside.host } },
    { path: outside.url },
    { servername: "other.test", localAddress: "127.0.0.1", family: 4, hints: 0 },
  ])
    expect(await get(confinedAgent(cap), home.url, options)).toBe("hello");
  expect([outside.connections, lookup.mock.calls, createConnection.mock.calls]).toEqual([
    0,
    [],
    [],
  ]);
});

test("publicHosts judges the address of a name, whatever family is asked for", async () => {
  const home = await site();
  resolveLocally("app.test");
  const agent = confinedAgent(network.within(publicHosts()));
  for (const family of [undefined, 4, 6])
    expect(await outcome(get(agent, `http://app.test:${home.port}`, { family }))).toBe(
      "ERR_CAP_SCOPE",
    );
  expect(home.connections).toBe(0);
});

test("a name that is out of scope is not looked up, and one that is not found fails as in Node", async () => {
  const lookup = resolveLocally();
  expect(await outcome(get(confinedAgent(local), "http://other.test"))).toBe("ERR_CAP_SCOPE");
  expect(lookup).not.toHaveBeenCalled();
  expect(await outcome(get(confinedAgent(local), "http://app.test"))).toBe("ENOTFOUND");
});

test("without a scope, a request may bring its own lookup", async () => {
  const home = await site();
  const lookup = (_name, _options, done) => done(null, [{ address: "127.0.0.1", family: 4 }]);
  const { cap, remaining } = limited(network, { uses: 2 });
  expect(await get(confinedAgent(cap), `http://app.test:${home.port}`, { lookup })).toBe("hello");
  expect(remaining()).toBe(1);
});

test.each([
  [http, {}, "app.test:80", "app.test"],
  [https, {}, "app.test:443", "app.test"],
  [https, { port: 443 }, "app.test:443", "app.test"],
  [https, { port: 80 }, "app.test:80", "app.test:80"],
  [https, { port: 443, headers: { Host: "a:443" } }, "app.test:443", "a:443"],
])("the default port follows the protocol (%#)", async (module, options, target, header) => {
  const asked = vi.fn(() => false);
  const agent = confinedAgent(network.within(defineScope("net", asked)));
  const sent = module.request({ host: "app.test", agent, ...options });
  expect(await failure(sent)).toBe("ERR_CAP_SCOPE");
  expect([(asked.mock.calls as any)[0][0], sent.getHeader("host")]).toEqual([target, header]);
});

test("a certificate is still checked", async () => {
  const home = await site(certificate());
  expect(await outcome(get(confinedAgent(local), home.url))).toBe("DEPTH_ZERO_SELF_SIGNED_CERT");
});

test("a body that only a close would end does not look whole after revocation", async () => {
  const server = nodeNet.createServer((socket) => socket.write("HTTP/1.0 200 OK\r\n\r\nhalf"));
  const { port } = await serve(server);
  const { cap, revoke } = revocable(local);
  const [response] = await once(
    request(confinedAgent(cap), `http://127.0.0.1:${port}`),
    "response",
  );
  const body = outcome(text(response));
  revoke();
  expect(await body).toBe("ERR_CAP_REVOKED");
});

test("revocation closes a tunnel", async () => {
  const home = await site();
  home.server.on("connect", (_, socket) => {
    socket.resume().on("end", () => socket.end());
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
  });
  const { cap, revoke } = revocable(local);
  const options = { method: "CONNECT", path: home.host };
  const [, tunnel] = await once(request(confinedAgent(cap), home.url, options), "connect");
  expect(() => tunnel.connect(home.port, "127.0.0.1")).toThrow(/cannot be pointed/);
  revoke();
  expect(await failure(tunnel)).toBe("ERR_CAP_REVOKED");
  await until(() => expect(home.open.size).toBe(0));
});

test.each([0, 1, 2, 3, 5, 8])(
  "revocation after %i turns closes all, and needs no error listener",
  async (turns) => {
    const tls = certificate();
    const [plain, secure] = [await site(), await site(tls)];
    resolveLocally("app.test");
    const { cap, revoke } = revocable(local);
    const agent = confinedAgent(cap, { ca: tls.cert, maxSockets: 2 });
    const urls = [plain.url, secure.url, `http://app.test:${plain.port}`];
    const closed = urls.flatMap((url) =>
      ["/", "/half", "/silent", "/"].map(
        (path) => new Promise((resolve) => request(agent, url + path).on("close", resolve)),
      ),
    );
    for (let i = 0; i < turns; i++) await turn();
    revoke();
    await Promise.all(closed);
    await until(() =>
      expect((agent as any).totalSocketCount + plain.open.size + secure.open.size).toBe(0),
    );
    expect(Object.keys(agent.requests)).toEqual([]);
  },
);

test("with keepOpen a request finishes, and the next is refused", async () => {
  const home = await site();
  const { cap, revoke } = revocable(local, { keepOpen: true });
  const agent = confinedAgent(cap);
  const first = get(agent, home.url);
  revoke();
  expect([await first, await outcome(get(agent, home.url))]).toEqual(["hello", "ERR_CAP_REVOKED"]);
});

test("a request that waits for a resolver can time out, be aborted or be revoked", async () => {
  const home = await site();
  const answer = silentResolver();
  const { cap, revoke } = revocable(local);
  const { cap: counted, remaining } = limited(cap, { uses: 5 });
  const [agent, url] = [confinedAgent(counted), `http://app.test:${home.port}`];
  const aborter = new AbortController();
  const aborted = request(agent, url, { timeout: 1, signal: aborter.signal });
  await once(aborted, "timeout");
  aborter.abort();
  expect(await failure(aborted)).toBe("ABORT_ERR");
  const revoked = request(agent, url);
  revoke();
  expect(await failure(revoked)).toBe("ERR_CAP_REVOKED");
  answer();
  await turn();
  expect([home.connections, remaining()]).toEqual([0, 5]);
});

test("the agent opens no socket but for a request, and destroy closes its own", async () => {
  const home = await site();
  const agent = confinedAgent(local, { timeout: 0 });
  expect(() => agent.createConnection({ host: "127.0.0.1", port: home.port })).toThrow(
    /net\.connect/,
  );
  await get(agent, home.url);
  agent.destroy();
  await until(() => expect(home.open.size).toBe(0));
  expect(await get(agent, home.url)).toBe("hello");
});

test("bad arguments are refused at once", () => {
  expect(() => confinedAgent({} as any)).toThrow(
    expect.objectContaining({ code: "ERR_CAP_FORGED" }),
  );
  expect(() => confinedAgent(local, "fast" as any)).toThrow(/must be an object/);
  expect(() => confinedAgent(local, { proxyEnv: {} } as any)).toThrow(/proxyEnv/);
});

test("a request whose own log entry revokes the capability opens no socket", async () => {
  const home = await site();
  const { cap, revoke } = revocable(local);
  const agent = confinedAgent(logged(cap, { sink: () => revoke() }).cap);
  const result = outcome(get(agent, home.url));
  expect(Object.keys(agent.sockets)).toEqual([]);
  expect(await result).toBe("ERR_CAP_REVOKED");
});
