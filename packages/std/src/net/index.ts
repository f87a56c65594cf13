// Node's network functions with a capability first. docs/library/network.md says where they differ.
import type * as Dgram from "node:dgram";
import type * as Http from "node:http";
import type * as Net from "node:net";
import type * as Tls from "node:tls";
import type { Cap } from "@capward/core";
import { checkCap, type Gated } from "../gated.js";
import { ambientHttpServer, ambientServer } from "./ambient.js";
import { connectBy } from "./connect.js";
import { gate } from "./listen.js";
import { createUdpSocket } from "./udp/socket.js";

export { fetch } from "./fetch/fetch.js";

/**
 * A TCP connection. A refusal arrives as the socket's `error` event.
 *
 * @example const socket = net.connect(cap, { host: "db.example.com", port: 5432 });
 */
export const connect = ((cap: Cap, ...args: unknown[]) =>
  connectBy("node:net", cap, args)) as Gated<"net.connect", typeof Net.connect>;

/** @example const socket = net.connectTls(cap, { host: "example.com", port: 443 }); */
export const connectTls = ((cap: Cap, ...args: unknown[]) =>
  connectBy("node:tls", cap, args) as Tls.TLSSocket) as Gated<"net.connect", typeof Tls.connect>;

/**
 * A TCP server. Each `listen` is judged, and a refusal arrives as the `error` event.
 *
 * @example net.createServer(cap, (socket) => socket.end("hello")).listen(7000, "127.0.0.1");
 */
export const createServer = ((cap: Cap, ...args: []) => {
  checkCap(cap);
  return gate(cap, ambientServer(args));
}) as Gated<"net.listen", typeof Net.createServer>;

/** @example net.createHttpServer(cap, (request, response) => response.end()).listen(8080, "127.0.0.1"); */
export const createHttpServer = ((cap: Cap, ...args: []) => {
  checkCap(cap);
  return gate(cap, ambientHttpServer(args));
}) as {
  (cap: Cap<"net.listen">, listener?: Http.RequestListener): Http.Server;
  (
    cap: Cap<"net.listen">,
    options: Http.ServerOptions,
    listener?: Http.RequestListener,
  ): Http.Server;
};

/**
 * A UDP socket. Each `send` and `connect` needs `net.connect`, and `bind` needs `net.listen`.
 *
 * @example net.createSocket(cap, "udp4").send("requests:1|c", 8125, "127.0.0.1");
 */
export function createSocket(
  cap: Cap<"net.connect"> | Cap<"net.listen">,
  options: Dgram.SocketType | Dgram.SocketOptions,
  listener?: (message: Buffer, from: Dgram.RemoteInfo) => void,
): Dgram.Socket {
  checkCap(cap);
  return createUdpSocket(cap, options, listener);
}
