import dgram from "node:dgram";
import { once } from "node:events";
import nodeNet from "node:net";
import { text } from "node:stream/consumers";
import tls from "node:tls";
import { testRoot } from "@capward/core/testing";
import { limited, revocable } from "@capward/runtime";
import { expect, onTestFinished, test, vi } from "vitest";
import { hosts, net } from "../../src/index.js";
import { tree } from "../fs/tree.js";
import { certificate, resolveLocally, serve } from "./servers.js";

const network = testRoot().grant("net");
const LOCAL = "127.0.0.1";
const local = network.within(hosts(LOCAL));
const failure = async (emitter) => (await once(emitter, "error"))[0].code;
const greeter = (host?) =>
  serve(
    nodeNet.createServer((socket) => socket.end("hello")),
    host,
  );
function closing(resource) {
  onTestFinished(() => {
    try {
      resource.close();
    } catch {
      // The test has closed it.
    }
  });
  return resource;
}

test("connects by each of Node's argument forms, and by name", async () => {
  const { port } = await greeter();
  resolveLocally("app.test", "app.test.");
  const cap = network.within(hosts(`${LOCAL}:${port}`, "app.test"));
  for (const args of [
    [{ host: LOCAL, port }],
    [port, LOCAL],
    [String(port), "0x7f.1"],
    [{ host: "App.Test.", port }],
    [{ host: "app.test", port, autoSelectFamily: false }],
  ]) {
    expect(await text(net.connect(cap, ...(args as [any])))).toBe("hello");
  }
});

test("a refused connection never happens", async () => {
  const [p, q] = [await greeter(), await greeter()];
  const path = `${tree()}/socket`;
  await once(
    closing(nodeNet.createServer((socket) => socket.end("by path"))).listen(path),
    "listening",
  );
  resolveLocally("app.test");
  const cap = network.within(hosts(`${LOCAL}:${p.port}`, `named.test:${q.port}`));
  const lookup = (_name, _options, done) => done(null, [{ address: LOCAL, family: 4 }]);
  for (const options of [
    { host: LOCAL, port: q.port },
    { host: "app.test", port: q.port },
    { host: "named.test", port: q.port, lookup },
    { host: LOCAL, port: p.port, path },
  ]) {
    expect(await failure(net.connect(cap, options))).toBe("ERR_CAP_SCOPE");
  }
  expect(await failure(net.connect(network.narrow("net.listen") as any, q.port, LOCAL))).toBe(
    "ERR_CAP_PERMISSION",
  );
  expect(q.connections).toBe(0);
  expect(await text(net.connect(network, path))).toBe("by path");
});

test("an option is read once", async () => {
  const [p, q] = [await greeter(), await greeter()];
  const ports = [p.port, q.port];
  await text(
    net.connect(network.within(hosts(`${LOCAL}:${p.port}`)), {
      host: LOCAL,
      get port() {
        return ports.shift()!;
      },
    }),
  );
  expect([p.connections, q.connections]).toEqual([1, 0]);
});

test("TLS checks the certificate against the name", async () => {
  const { key, cert } = certificate();
  const { port } = await serve(tls.createServer({ key, cert }, (socket) => socket.end("secure")));
  resolveLocally("app.test", "other.test");
  const cap = network.within(hosts("*.test"));
  expect(await text(net.connectTls(cap, { host: "app.test", port, ca: cert }))).toBe("secure");
  expect(await failure(net.connectTls(cap, port, "other.test", { ca: cert }))).toBe(
    "ERR_TLS_CERT_ALTNAME_INVALID",
  );
  expect(await failure(net.connectTls(cap, { host: LOCAL, port, ca: cert }))).toBe("ERR_CAP_SCOPE");
});

test("no socket or server can be pointed somewhere else", async () => {
  const elsewhere = await greeter();
  const server = closing(net.createServer(local));
  await once(server.listen(0, LOCAL), "listening");
  const client = net.connect(local, server.address().port, LOCAL);
  const [accepted] = await once(server, "connection");
  for (const socket of [client, accepted]) {
    socket.destroy();
    expect(() => socket.connect(elsewhere.port, LOCAL)).toThrow(/cannot be pointed/);
  }
  await once(server.close(), "close");
  for (const args of [[0, "127.0.0.2"], [0], [`${tree()}/socket`], [{ fd: 0 }]])
    expect(await failure(server.listen(...args))).toBe("ERR_CAP_SCOPE");
  expect(
    await failure(net.createServer(network.narrow("net.connect") as any).listen(0, LOCAL)),
  ).toBe("ERR_CAP_PERMISSION");
  expect([server.listening, elsewhere.connections]).toEqual([false, 0]);
});

test("revoking closes a server and its connections, whatever listeners the holder removes", async () => {
  resolveLocally("app.test");
  const { cap, revoke } = revocable(network.within(hosts("app.test")));
  const server = closing(net.createHttpServer(cap).removeAllListeners("connection"));
  await once(server.listen(0, "app.test"), "listening");
  const client = nodeNet.connect(server.address().port, LOCAL).resume();
  await once(server, "connection");
  revoke();
  await Promise.all([once(client, "close"), once(server, "close")]);
  expect(await failure(server.listen(0, "app.test"))).toBe("ERR_CAP_REVOKED");
});

async function udpPeer(host = LOCAL) {
  const socket = closing(dgram.createSocket("udp4"));
  const got: string[] = [];
  await once(
    socket.on("message", (message) => got.push(String(message))).bind(0, host),
    "listening",
  );
  return { socket, got, port: socket.address().port };
}
const sent = (socket, ...args) =>
  new Promise((resolve) => socket.send(...args, (error) => resolve(error?.code ?? "sent")));

test("each UDP destination is judged, and is one use", async () => {
  const [p, q] = [await udpPeer(), await udpPeer()];
  const socket = closing(
    net.createSocket(
      limited(network.narrow("net.connect").within(hosts(`${LOCAL}:${p.port}`)), { uses: 4 }).cap,
      "udp4",
    ),
  );
  expect([
    await sent(socket, "a", q.port, LOCAL),
    await sent(socket, "b", p.port),
    await sent(socket, "xcx", 1, 1, p.port, LOCAL),
  ]).toEqual(["ERR_CAP_SCOPE", "sent", "sent"]);
  socket.connect(p.port, LOCAL);
  await once(socket, "connect");
  expect([await sent(socket, "d"), await sent(socket, "e")]).toEqual(["sent", "ERR_CAP_EXHAUSTED"]);
  await vi.waitUntil(() => p.got.length === 3, 5000);
  expect([p.got, q.got]).toEqual([["b", "c", "d"], []]);
});

test("without net.listen a UDP socket cannot bind, and hears only answers", async () => {
  const [peer, stranger] = [await udpPeer(), await udpPeer("127.0.0.2")];
  const socket = closing(net.createSocket(local.narrow("net.connect"), "udp4"));
  expect(await failure(socket.bind(0, LOCAL))).toBe("ERR_CAP_PERMISSION");
  await sent(socket, "question", peer.port, LOCAL);
  const heard = once(socket, "message");
  await sent(stranger.socket, "unasked", socket.address().port, LOCAL);
  await sent(peer.socket, "answer", socket.address().port, LOCAL);
  expect(String((await heard)[0])).toBe("answer");
});
