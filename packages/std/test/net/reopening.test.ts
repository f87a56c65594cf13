import dgram from "node:dgram";
import dns from "node:dns";
import { once } from "node:events";
import http from "node:http";
import nodeNet from "node:net";
import { text } from "node:stream/consumers";
import { setImmediate as turn } from "node:timers/promises";
import tls from "node:tls";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, revocable } from "@capward/runtime";
import { expect, onTestFinished, test, vi } from "vitest";
import { hosts, net } from "../../src/index.js";
import { certificate, resolveLocally, serve } from "./servers.js";

const network = testRoot().grant("net");
const [LOCAL, OTHER] = ["127.0.0.1", "127.0.0.2"];
const local = network.within(hosts(LOCAL));
const failure = async (emitter) => (await once(emitter, "error"))[0].code;
const twoMembers = () => {
  const [first, second] = [revocable(local), revocable(network.within(hosts(OTHER)))];
  return { first, second, cap: combine(first.cap, second.cap) };
};

test("each listen, with its connections, ends with the member that allowed it", async () => {
  const { first, second, cap } = twoMembers();
  const server = net.createServer(cap);
  await once(server.listen(0, LOCAL), "listening");
  nodeNet.connect((server.address() as any).port, LOCAL).resume();
  const [accepted] = await once(server, "connection");
  await once(server.close().listen(0, OTHER), "listening");
  first.revoke();
  expect(await failure(accepted)).toBe("ERR_CAP_REVOKED");
  expect(server.listening).toBe(true);
  second.revoke();
  expect(server.listening).toBe(false);
  expect(await failure(server)).toBe("ERR_CAP_REVOKED");
});

test("a listen that follows a failed one is closed, and one too many is free", async () => {
  const { port } = await serve(nodeNet.createServer());
  const { cap, revoke } = revocable(local);
  const budget = limited(cap, { uses: 3 });
  const server = net.createServer(budget.cap);
  expect(await failure(server.listen(port, LOCAL))).toBe("EADDRINUSE");
  await once(server.listen(0, LOCAL), "listening");
  expect(() => server.listen(0, LOCAL)).toThrow(/more than once/);
  expect(budget.remaining()).toBe(1);
  revoke();
  expect(server.listening).toBe(false);
});

async function udpPeer(host) {
  const socket = dgram.createSocket("udp4");
  await once(socket.bind(0, host), "listening");
  onTestFinished(() => void socket.close());
  return socket;
}

test("a UDP socket belongs to the bind that succeeded, and can be closed after the end", async () => {
  const { first, second, cap } = twoMembers();
  const socket = net.createSocket(cap, "udp4");
  expect(await failure(socket.bind((await udpPeer(LOCAL)).address().port, LOCAL))).toBe(
    "EADDRINUSE",
  );
  await once(socket.bind(0, OTHER), "listening");
  first.revoke();
  expect(socket.address().address).toBe(OTHER);
  second.revoke();
  await once(socket, "close");
  await new Promise((resolve) => socket.close(resolve as any));
});

test("a failed bind does not let strangers in", async () => {
  const [peer, stranger] = [await udpPeer(LOCAL), await udpPeer(OTHER)];
  const socket = net.createSocket(local, "udp4");
  onTestFinished(() => void socket.close());
  expect(await failure(socket.bind(peer.address().port, LOCAL))).toBe("EADDRINUSE");
  await new Promise((resolve) => socket.send("question", peer.address().port, LOCAL, resolve));
  expect(() => socket.bind(0, LOCAL)).toThrow(/already bound/);
  const heard = once(socket, "message");
  await new Promise((resolve) => stranger.send("unasked", socket.address().port, LOCAL, resolve));
  peer.send("answer", socket.address().port, LOCAL);
  expect(String((await heard)[0])).toBe("answer");
});

test("a UDP send that the ending overtakes tells its callback", async () => {
  const { port } = (await udpPeer(LOCAL)).address();
  const { cap, revoke } = revocable(local);
  const sent = new Promise((resolve) => net.createSocket(cap, "udp4").send("", port, resolve));
  revoke();
  expect(await sent).toMatchObject({ code: "ERR_CAP_REVOKED" });
});

test("binding UDP to a descriptor is refused under a scope", async () => {
  const socket = net.createSocket(local, "udp4");
  expect(await failure(socket.bind({ fd: 1_000_000, address: LOCAL }))).toBe("ERR_CAP_SCOPE");
});

test("a refusal reaches an HTTP request that made the socket", async () => {
  const site = await serve(http.createServer());
  const cap = network.within(hosts(OTHER));
  for (const connect of [net.connect, net.connectTls]) {
    const createConnection: any = (options) => connect(cap, options);
    const agent = Object.assign(new http.Agent(), { createConnection });
    for (const options of [{ createConnection }, { agent }]) {
      await turn();
      const request = http.get(`http://${LOCAL}:${site.port}/`, options);
      expect(await failure(request)).toBe("ERR_CAP_SCOPE");
    }
  }
  expect(net.connectTls(cap, site.port, LOCAL).destroy()).toBeInstanceOf(tls.TLSSocket);
  expect(site.connections).toBe(0);
});

test("an ending does not wait for a resolver that is silent", async () => {
  const lookup = vi.spyOn(dns, "lookup").mockImplementation((() => {}) as any);
  onTestFinished(() => lookup.mockRestore());
  const { cap, revoke } = revocable(network.within(hosts("app.test")));
  const failures = [
    failure(net.connect(cap, 80, "app.test")),
    failure(net.createServer(cap).listen(0, "app.test")),
    failure(net.createSocket(cap, "udp4").bind(0, "app.test")),
    net.fetch(cap, "http://app.test/").catch((error) => error.code),
  ];
  await vi.waitUntil(() => lookup.mock.calls.length === 4, 10_000);
  revoke();
  expect(await Promise.all(failures)).toEqual(Array(4).fill("ERR_CAP_REVOKED"));
});

test("TLS starts on a socket that the same capability opened, and on no other", async () => {
  const { key, cert } = certificate();
  const site = await serve(
    nodeNet.createServer((plain) => {
      plain.once("data", () => {
        plain.write("go");
        const secure = new tls.TLSSocket(plain, { isServer: true, key, cert });
        secure.on("error", () => {}).end("secure");
      });
    }),
  );
  resolveLocally("app.test");
  const cap = network.within(hosts(`app.test:${site.port}`));
  const socket = net.connect(cap, site.port, "app.test");
  socket.write("STARTTLS");
  await once(socket, "data");
  for (const refused of [
    net.connectTls(local, { socket, ca: cert }),
    net.connectTls(local, { socket: nodeNet.connect(site.port, LOCAL), ca: cert }),
    net.connect(cap, { socket, host: LOCAL, port: site.port } as any),
  ].map(failure))
    expect(await refused).toBe("ERR_CAP_SCOPE");
  expect(await text(net.connectTls(cap, { socket, ca: cert }))).toBe("secure");
});

test("a name with a final dot is looked up with it, and judged without", async () => {
  const { port } = await serve(
    http.createServer((request, response) => response.end(request.headers.host)),
  );
  const lookup = resolveLocally("app.test.");
  const cap = network.within(hosts("app.test"));
  const [socket, server, udp] = [
    net.connect(cap, port, "app.test."),
    net.createServer(cap).listen(0, "app.test."),
    net.createSocket(cap, "udp4").bind(0, "app.test."),
  ];
  await Promise.all([once(socket, "connect"), once(server, "listening"), once(udp, "listening")]);
  expect(await (await net.fetch(cap, `http://app.test.:${port}`)).text()).toBe(`app.test.:${port}`);
  await expect(net.fetch(cap, `http://app.test:${port}`)).rejects.toMatchObject({
    cause: { code: "ENOTFOUND" },
  });
  expect(lookup.mock.calls.filter(([name]) => name === "app.test.")).toHaveLength(4);
  socket.destroy();
  server.close();
  udp.close();
});
