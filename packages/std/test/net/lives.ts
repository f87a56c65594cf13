// The whole life of each kind of resource. Each entry starts the other end, and gives a function
// that lives the life once. Holders are careless: they go on writing and closing after the end.
import dgram from "node:dgram";
import { once } from "node:events";
import http from "node:http";
import nodeNet from "node:net";
import { PassThrough } from "node:stream";
import tls from "node:tls";
import { onTestFinished } from "vitest";
import { net, subprocess } from "../../src/index.js";
import { certificate, serve } from "./servers.js";

const LOCAL = "127.0.0.1";
const ignore = () => {};

/** Two round trips and a clean end. It writes through `pipe`, which has an error listener of its own. */
function converse(scene, input, output) {
  const source = new PassThrough();
  source.pipe(input);
  let rounds = 0;
  output.on("data", (bytes) => {
    scene.holderGot(bytes);
    if (++rounds < 2) input.write(scene.word());
    else source.end();
  });
  source.write(scene.word());
}

function client(isTls, connect) {
  return async () => {
    let scene;
    const answer = (socket) =>
      socket.on("error", ignore).on("data", (bytes) => {
        scene.peerGot(bytes);
        socket.write(scene.word());
      });
    const { key, cert } = certificate();
    const peer = isTls ? tls.createServer({ key, cert }, answer) : nodeNet.createServer(answer);
    const { port } = await serve(peer);
    const secureContext = tls.createSecureContext({ ca: cert });
    return (given) => {
      scene = given;
      const socket = connect(scene, { host: scene.host, port, secureContext });
      scene.watch(socket, "lookup", "connect", "secureConnect", "data", "finish", "end");
      converse(scene, socket.on("close", scene.done), socket);
    };
  };
}

/** Listens, serves one client, closes, and does it all again. */
function server(create, ask) {
  return () => (scene) => {
    const held = scene.watch(create(scene), "listening", "connection", "request");
    let rounds = 0;
    held.on("listening", () => {
      if (!held.listening) return;
      const peer = nodeNet.connect(held.address().port, LOCAL, () => peer.write(ask(scene.word())));
      peer.on("error", ignore).on("data", scene.peerGot);
      peer.once("data", () => peer.end());
      peer.on("close", () => {
        if (!held.listening) return;
        held.close();
        scene.point();
        if (++rounds < 2) held.listen(0, scene.host);
        else held.once("close", scene.done);
      });
    });
    held.listen(0, scene.host);
  };
}

function udp(open) {
  return async () => {
    let scene;
    const peer = dgram.createSocket("udp4").on("message", (bytes, from) => {
      scene.peerGot(bytes);
      peer.send(scene.word(), from.port, from.address);
    });
    await once(peer.bind(0, LOCAL), "listening");
    onTestFinished(() => void peer.close());
    return (given) => {
      scene = given;
      const socket = net.createSocket(scene.cap, "udp4");
      scene.watch(socket, "listening", "connect", "message").on("close", scene.done);
      socket.once("message", (bytes) => (scene.holderGot(bytes), socket.close(), given.point()));
      open(given, socket, peer.address().port);
    };
  };
}

function fetching(init) {
  return async () => {
    let scene;
    const { port } = await serve(
      http
        .createServer((request, response) => {
          const own = scene;
          own.point();
          request.on("data", own.peerGot);
          if (request.url === "/moved") return response.writeHead(302, { location: "/" }).end();
          response.write(own.word());
          return setImmediate(() => response.end(own.word()));
        })
        .on("connection", () => scene.point()),
    );
    return (given) => {
      scene = given;
      const { path = "/", ...options } = init(given);
      const read = async ({ body }) => {
        given.point();
        let length = 0;
        for await (const bytes of body) {
          given.holderGot(Buffer.from(bytes));
          length += bytes.length;
          given.point();
        }
        if (length !== 2) throw new Error("a cut body looked whole");
        given.point();
      };
      void net
        .fetch(given.cap, `http://${given.host}:${port}${path}`, options)
        .then(read)
        .then(given.done, given.heard);
    };
  };
}

export const LIVES = {
  socket: client(false, ({ cap }, to) => net.connect(cap, to)),
  tlsSocket: client(true, ({ cap }, to) => net.connectTls(cap, to)),
  upgraded: client(true, ({ cap, watch }, to) =>
    net.connectTls(cap, { ...to, socket: watch(net.connect(cap, to)) }),
  ),
  server: server(
    (scene) =>
      net.createServer(scene.cap, (socket) => {
        scene.watch(socket, "data", "end").on("data", (bytes) => {
          scene.holderGot(bytes);
          socket.write(scene.word());
        });
      }),
    (word) => word,
  ),
  httpServer: server(
    (scene) =>
      net.createHttpServer(scene.cap, (request, response) => {
        scene.holderGot(request.url);
        setImmediate(() => response.end(scene.word(), scene.point));
      }),
    (word) => `GET /${word} HTTP/1.1\r\nHost: app.test\r\n\r\n`,
  ),
  udpBound: udp((scene, socket, port) =>
    socket.bind(0, scene.host).send(scene.word(), port, scene.host),
  ),
  udpConnected: udp((scene, socket, port) =>
    socket.connect(port, scene.host, (error) =>
      error ? scene.heard(error) : socket.send(scene.word(), scene.point),
    ),
  ),
  fetchRedirected: fetching(() => ({ path: "/moved" })),
  fetchUpload: fetching((scene) => ({
    method: "POST",
    redirect: "error",
    duplex: "half",
    body: (async function* () {
      for (let i = 0; i < 2; i++) yield (scene.point(), Buffer.from(scene.word()));
    })(),
  })),
  child: () => (scene) => {
    const child = scene.watch(subprocess.spawn(scene.cap, "cat"), "spawn", "exit");
    child.on("close", scene.done);
    converse(scene, scene.watch(child.stdin, "finish"), scene.watch(child.stdout, "data", "end"));
  },
  childCollected: () => (scene) => {
    void subprocess
      .execFile(scene.cap, "cat")
      .then(() => (scene.point(), scene.done()), scene.heard);
  },
};
