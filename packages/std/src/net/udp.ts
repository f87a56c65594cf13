import type { RemoteInfo, Socket, SocketOptions } from "node:dgram";
import { CapError, startUse, type Cap, type Use } from "@capward/core";
import { snapshot } from "../options.js";
import { replace, socketArguments } from "./arguments.js";
import { allowBypass, Destination, hostOf, portOf, type NetPermission } from "./destination.js";
import { parseHost } from "./hosts/host.js";

type Loose = (...args: unknown[]) => unknown;
type Callback = (error: unknown) => void;

/** How many peers an unbound socket remembers, to let their answers in. */
const MAX_PEERS = 10_000;

export function createUdpSocket(cap: Cap, given: unknown, listener: unknown): Socket {
  const options = typeof given === "object" && given !== null ? snapshot(given) : { type: given };
  for (const permission of ["net.connect", "net.listen"] as const)
    allowBypass(startUse(cap), permission, options, ["lookup"]);
  const socket = process
    .getBuiltinModule("node:dgram")
    .createSocket(options as unknown as SocketOptions, listener as never);
  const raw = (name: keyof Socket): Loose => (socket[name] as Loose).bind(socket);
  const [send, bind, connect, close, emit] = [
    raw("send"),
    raw("bind"),
    raw("connect"),
    raw("close"),
    raw("emit"),
  ];
  const family = options["type"] === "udp6" ? 6 : 4;

  const peers = new Set<string>();
  let listens = false;
  let inNode = false;
  let connectedTo: string | undefined;
  let stop: (() => void) | undefined;
  let ending: CapError | undefined;

  /** Judges one address, then acts on it. The socket belongs to the first use that opens it. */
  function through(
    permission: NetPermission,
    host: string,
    port: number,
    callback: unknown,
    act: (address: string) => void,
  ): void {
    const fail: Callback = (error) =>
      process.nextTick(() =>
        typeof callback === "function" ? callback(error) : emit("error", error),
      );
    const use: Use = startUse(cap);
    const proceed = (address: string): void => {
      if (permission === "net.connect" && peers.add(address).size > MAX_PEERS)
        peers.delete(peers.values().next().value as string);
      inNode = true;
      try {
        act(family === 6 && !address.includes(":") ? `::ffff:${address}` : address);
      } finally {
        inNode = false;
      }
      stop ??= use.onEnd((error) => {
        ending = error;
        close();
      });
    };
    try {
      if (ending) throw ending;
      use.require(permission, `${host}:${port}`);
      const destination = new Destination(use, permission, host, port);
      if (destination.literal) proceed(destination.allow(destination.literal)[0].address);
      else
        destination
          .resolve({ family })
          .then(([{ address }]) => proceed(address))
          .catch(fail);
    } catch (error) {
      if (!(error instanceof CapError)) throw error;
      fail(error);
    }
  }
  const loopback = family === 6 ? "::1" : "127.0.0.1";
  const remote = (): { address: string; port: number } | undefined => {
    try {
      return socket.remoteAddress();
    } catch {
      return undefined;
    }
  };
  const withoutCallback = (args: unknown[]): unknown =>
    typeof args.at(-1) === "function" ? args.pop() : undefined;

  // On an unbound socket Node calls `bind`, and `send` again, for a use that is allowed already.
  const gate = (name: "send" | "bind", own: Loose, gated: Loose): void =>
    void Object.defineProperty(socket, name, { get: () => (inNode ? own : gated) });

  gate("send", send, (message: unknown, ...args: unknown[]) => {
    const callback = withoutCallback(args);
    const peer = remote();
    if (peer)
      return through("net.connect", connectedTo ?? peer.address, peer.port, callback, () =>
        send(message, ...args, callback),
      );
    const slice = typeof args[2] === "number" || args[3] ? args.splice(0, 2) : [];
    const port = portOf(args[0]);
    through("net.connect", hostOf(args[1], loopback), port, callback, (address) =>
      send(message, ...slice, port, address, callback),
    );
  });
  replace(socket, "connect", (...args: unknown[]) => {
    const callback = withoutCallback(args);
    const [port, host] = [portOf(args[0]), hostOf(args[1], loopback)];
    through("net.connect", host, port, callback, (address) => {
      connect(port, address, callback);
      connectedTo = host;
    });
  });
  gate("bind", bind, (...args: unknown[]) => {
    const [how, callback] = socketArguments(args);
    const port = portOf(how["port"] ?? 0);
    const host = hostOf(how["address"] ?? how["host"], family === 6 ? "::" : "0.0.0.0");
    through("net.listen", host, port, undefined, (address) => {
      listens = true;
      bind({ port, address, exclusive: how["exclusive"] }, callback);
    });
    return socket;
  });
  for (const [name, index] of [
    ["addMembership", 0],
    ["addSourceSpecificMembership", 1],
  ] as const) {
    const join = raw(name);
    replace(socket, name, (...args: unknown[]) => {
      startUse(cap).authorize({ permission: "net.listen", target: hostOf(args[index], "") });
      return join(...args);
    });
  }
  replace(socket, "emit", (event: string, ...args: unknown[]) => {
    if (event === "close") stop?.();
    // Sending binds a port that anyone can reach. Without net.listen, only answers come in.
    const from =
      event === "message" && !listens
        ? (parseHost((args[1] as RemoteInfo).address)?.name ?? "")
        : undefined;
    return (from === undefined || peers.has(from)) && emit(event, ...args);
  });
  return socket;
}
