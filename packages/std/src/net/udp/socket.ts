import type { RemoteInfo, Socket } from "node:dgram";
import { startUse, type Cap } from "@capward/core";
import { silence } from "../../ending.js";
import { snapshot } from "../../options.js";
import { ambientUdpSocket } from "../ambient.js";
import { hostOf, portOf, replace, socketArguments } from "../arguments.js";
import { allowBypass } from "../bypass.js";
import { Calls } from "./calls.js";
import { Life } from "./life.js";
import { Peers, remoteOf } from "./peers.js";

type Loose = (...args: unknown[]) => unknown;

function popCallback(args: unknown[]): unknown {
  return typeof args.at(-1) === "function" ? args.pop() : undefined;
}

export function createUdpSocket(cap: Cap, given: unknown, listener: unknown): Socket {
  const options = typeof given === "object" && given !== null ? snapshot(given) : { type: given };
  for (const permission of ["net.connect", "net.listen"] as const)
    allowBypass(startUse(cap), permission, options, ["lookup"]);
  const socket = ambientUdpSocket(options, listener);
  const raw = (name: keyof Socket): Loose => (socket[name] as Loose).bind(socket);
  const [send, bind, connect, emit] = [raw("send"), raw("bind"), raw("connect"), raw("emit")];
  const family = options["type"] === "udp6" ? 6 : 4;
  const loopback = family === 6 ? "::1" : "127.0.0.1";

  const life = new Life(socket);
  const peers = new Peers();
  const calls = new Calls(cap, socket, family, life, peers);
  let connectedTo: string | undefined;

  // On an unbound socket Node calls `bind`, and `send` again, for a use that is allowed already.
  const gate = (name: "send" | "bind", own: Loose, gated: Loose): void =>
    void Object.defineProperty(socket, name, { get: () => (calls.isInNode ? own : gated) });
  const bindNow: Loose = (...args) => (bind(...args), calls.noteBind());

  gate("send", send, (message: unknown, ...args: unknown[]) => {
    const callback = popCallback(args);
    // A socket that the ending has closed no longer shows whether it was connected.
    if (life.ending) return calls.attempt(callback, () => undefined);
    const peer = remoteOf(socket);
    if (peer) {
      const to = { host: connectedTo ?? peer.address, port: peer.port };
      return calls.through("net.connect", to, callback, (_, done) => send(message, ...args, done));
    }
    const slice = typeof args[2] === "number" || args[2] || args[3] ? args.splice(0, 2) : [];
    const to = { port: portOf(args[0]), host: hostOf(args[1], loopback) };
    calls.through("net.connect", to, callback, (address, done) =>
      send(message, ...slice, to.port, address, done),
    );
  });
  replace(socket, "connect", (...args: unknown[]) => {
    const callback = popCallback(args);
    const to = { port: portOf(args[0]), host: hostOf(args[1], loopback) };
    calls.through("net.connect", to, callback, (address, done) => {
      connect(to.port, address, done);
      connectedTo = to.host;
    });
  });
  gate("bind", bindNow, (...args: unknown[]) => {
    const [how, callback] = socketArguments(args);
    const { fd, exclusive } = how;
    if (typeof fd === "number" && fd > 0) {
      calls.attempt(undefined, (use) => {
        allowBypass(use, "net.listen", how, ["fd"]);
        calls.perform(use, "net.listen", () => bindNow({ fd, exclusive }, callback));
      });
      return socket;
    }
    const port = portOf(how["port"] ?? 0);
    const host = hostOf(how["address"] ?? how["host"], family === 6 ? "::" : "0.0.0.0");
    calls.through("net.listen", { host, port }, undefined, (address) =>
      bindNow({ port, address, exclusive }, callback),
    );
    return socket;
  });
  for (const [name, index] of [
    ["addMembership", 0],
    ["addSourceSpecificMembership", 1],
  ] as const) {
    const join = raw(name);
    replace(socket, name, (...args: unknown[]) => {
      const use = startUse(cap);
      use.authorize({ permission: "net.listen", target: hostOf(args[index], "") });
      join(...args);
      // Joining a group opens a descriptor.
      if (!life.hasOwner) life.belongTo(use);
    });
  }
  replace(socket, "emit", (event: string, ...args: unknown[]) => {
    life.notice(event);
    if (event === "error" && life.ending) silence(socket);
    if (event === "message" && (life.ending || !peers.admits(args[1] as RemoteInfo))) return false;
    // Node can emit an event before it returns from `bind`. Listeners get the gated methods.
    return calls.outsideNode(() => emit(event, ...args));
  });
  return socket;
}
