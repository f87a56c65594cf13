import { createSocket, type Socket as UdpSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:http";
import type { Server, Socket } from "node:net";
import { confinedFetch, net, subprocess } from "@capward/std";
import type { AnyCap } from "../../../core/drivers/shared/untyped.js";
import { listen, LOOPBACK } from "./loopback.js";

type Operation = (cap: AnyCap) => unknown;

async function withServer(act: (port: number) => Promise<unknown>): Promise<void> {
  const server = createServer((_request, response) => response.end());
  await act(await listen(server)).finally(() => server.close().closeAllConnections());
}

async function withUdp(
  cap: AnyCap,
  act: (socket: UdpSocket, peer: UdpSocket) => Promise<unknown>,
): Promise<void> {
  const [socket, peer] = [net.createSocket(cap, "udp4"), createSocket("udp4")];
  await once(peer.bind(0, LOOPBACK), "listening");
  await act(socket, peer).finally(() => (socket.close(), peer.close()));
}

const connected = (socket: Socket): Promise<unknown> =>
  once(socket, "connect").finally(() => socket.on("error", () => {}).destroy());
const listened = (server: Server): Promise<unknown> => listen(server).then(() => server.close());

/** Each does its work on a peer of its own, closes what it opened, and fails if it is refused. */
export const OPERATIONS = {
  fetch: (cap) => withServer((port) => net.fetch(cap, `http://${LOOPBACK}:${port}/`)),
  confinedFetch: (cap) => withServer((port) => confinedFetch(cap)(`http://${LOOPBACK}:${port}/`)),
  connect: (cap) => withServer((port) => connected(net.connect(cap, { host: LOOPBACK, port }))),
  // The decision comes before the handshake, so the peer needs no certificate.
  connectTls: (cap) =>
    withServer((port) => connected(net.connectTls(cap, { host: LOOPBACK, port }))),
  udpSend: (cap) =>
    withUdp(cap, (socket, peer) => {
      socket.send("?", peer.address().port, LOOPBACK);
      return new Promise((resolve, reject) => {
        peer.once("message", resolve);
        socket.once("error", reject);
      });
    }),
  udpConnect: (cap) =>
    withUdp(cap, (socket, peer) => {
      socket.connect(peer.address().port, LOOPBACK);
      return once(socket, "connect");
    }),
  listen: (cap) => listened(net.createServer(cap)),
  httpListen: (cap) => listened(net.createHttpServer(cap)),
  udpBind: (cap) => withUdp(cap, (socket) => once(socket.bind(0, LOOPBACK), "listening")),
  spawn: (cap) => once(subprocess.spawn(cap, "true"), "close"),
  spawnSync: (cap) => {
    const { error } = subprocess.spawnSync(cap, "true");
    if (error) throw error;
  },
  execFile: (cap) => subprocess.execFile(cap, "true"),
  execFileSync: (cap) => subprocess.execFileSync(cap, "true"),
} satisfies Record<string, Operation>;
