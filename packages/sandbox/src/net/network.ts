// Landlock's rules for ports say nothing of the host, so the child may neither connect nor bind.
import { existsSync, readFileSync } from "node:fs";
import {
  AF_INET,
  AF_INET6,
  EACCES,
  EINVAL,
  EISCONN,
  IPPROTO_TCP,
  SOCK_STREAM,
} from "../kernel/constants.js";
import type { KernelFeatures } from "../kernel/features.js";
import { call, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import { CONTINUE, type Answer, type Caller } from "../serve/caller.js";
import type { Context, Handlers } from "../serve/context.js";
import { addressGiven, endpointOf, familyOf, isLoopback, type Endpoint } from "./address.js";
import { connectFirst } from "./connect.js";
import { PortGuard } from "./port-guard.js";
import { allowAddress, allowName, forbid } from "./judge.js";
import { isResolver, localNames, Names } from "./names.js";
import { bindNetlink } from "./netlink.js";
import { OwnSockets } from "./own-sockets.js";
import { Recent } from "./recent.js";
import { refuseKind, SOCK_TYPE_MASK } from "./refused-socket.js";
import {
  bindToNoInterface,
  install,
  newSocket,
  newTcpSocket,
  protocolOf,
  setBlocking,
  socketName,
} from "./sockets-unchecked.js";
import { routeTo, Tunnels } from "./tunnels.js";
import { connectUnix } from "./unix.js";
import { UnixBinder } from "./unix-bind.js";

const LISTENING = "0A";

/** The names of all sockets that listen on a port, whoever has them. */
function listenersOn(port: number): string[] {
  return ["tcp", "tcp6"].flatMap((table) => {
    const path = `/proc/net/${table}`;
    return (existsSync(path) ? readFileSync(path, "latin1") : "").split("\n").flatMap((line) => {
      const [, local = "", , state, , , , , , inode] = line.trim().split(/\s+/);
      const isOnPort = parseInt(local.slice(-4), 16) === port;
      return state === LISTENING && isOnPort ? `socket:[${inode}]` : [];
    });
  });
}

const isTcp = (protocol: string): boolean => protocol === "TCP" || protocol === "TCPv6";
const isUnix = (protocol: string): boolean => protocol === "UNIX-STREAM" || protocol === "UNIX";

function socket(caller: Caller, context: Context): Answer {
  const isInternet = caller.int(0) === AF_INET || caller.int(0) === AF_INET6;
  if (!isInternet || (caller.int(1) & SOCK_TYPE_MASK) !== SOCK_STREAM) refuseKind(caller, context);
  // Programs that ask for multipath TCP fall back on the plain kind.
  if (caller.int(2) !== 0 && caller.int(2) !== IPPROTO_TCP) fail(EACCES);
  return withDescriptor(newSocket(caller.int(0)), (fd) => {
    bindToNoInterface(fd);
    setBlocking(fd, caller.int(1));
    return caller.give(fd, caller.int(1));
  });
}

/** The handlers for one sandbox. */
export function networkHandlers(
  servesWrites: boolean,
  signal: AbortSignal,
  { judgesTcp, hasPortRange, hasPidfs }: KernelFeatures,
): Handlers<"socket" | "getsockname" | "connect" | "bind" | "listen"> {
  const names = new Names(signal);
  const portGuard = new PortGuard(hasPortRange, signal);
  const [bound, connected, ports] = [new Recent(), new Recent(), new Recent()];
  const tunnels = new Tunnels(signal);
  const own = new OwnSockets(hasPidfs);
  const binder = new UnixBinder(own, { servesWrites, judgesTcp }, signal);

  /** Whether only the sandbox's own servers could answer there. */
  function isOwnServer({ address, port }: Endpoint): boolean {
    const listeners = isLoopback(address) && ports.has(String(port)) ? listenersOn(port) : [];
    return listeners.length > 0 && listeners.every((name) => bound.has(name));
  }

  function connect(caller: Caller, context: Context): Answer | Promise<Answer> {
    const [protocol, given] = [protocolOf(caller), addressGiven(caller)];
    if (isUnix(protocol)) return connectUnix(caller, context, own, given);
    if (!isTcp(protocol)) fail(EACCES);
    // Some programs call again to learn how a connection went.
    if (connected.has(caller.nameOf(caller.int(0)))) fail(EISCONN);
    const endpoint = endpointOf(given);
    if (isResolver(endpoint)) {
      names.converse(caller, caller.flagsOf(caller.int(0)));
      return 0;
    }
    return context.later(async () => {
      const name = names.behind(endpoint.address);
      const isOwn = !name && isOwnServer(endpoint);
      const hosts = (): string[] =>
        name ? [name] : [endpoint.address, ...localNames(endpoint.address)];
      const route = isOwn ? undefined : routeTo(context, hosts, endpoint.port);
      if (route) {
        connected.set(await tunnels.connect(caller, context, route, familyOf(given)), true);
        return 0;
      }
      if (!name && !isOwn) allowAddress(context, "net.connect", endpoint);
      const endpoints = name ? await allowName(context, name, endpoint.port) : [endpoint];
      return connectFirst(caller, context, endpoints, portGuard, (made) =>
        connected.set(made, true),
      );
    });
  }

  function bind(caller: Caller, context: Context): Answer {
    const [protocol, given] = [protocolOf(caller), addressGiven(caller)];
    if (isUnix(protocol)) return binder.bind(caller, context, given);
    // Another thread can swap a TCP socket into a call that is continued.
    if (protocol === "NETLINK") return judgesTcp ? CONTINUE : bindNetlink(caller, given);
    if (!isTcp(protocol)) fail(EINVAL);
    const endpoint = endpointOf(given);
    const flags = caller.flagsOf(caller.int(0));
    allowAddress(context, "net.listen", endpoint);
    const { raw } = endpoint;
    return withDescriptor(newTcpSocket(familyOf(raw)), (fd) => {
      // With the owner's powers: the capability names the address, so a low port is meant.
      call("bind", fd, raw, raw.length);
      call("getsockname", fd, raw, Buffer.from([raw.length, 0, 0, 0]));
      install(caller, fd, flags);
      bound.set(socketName(fd), true);
      ports.set(String(raw.readUInt16BE(2)), true);
      return 0;
    });
  }

  function listen(caller: Caller, context: Context): Answer {
    const protocol = protocolOf(caller);
    if (isUnix(protocol)) own.listens(caller);
    // Only so that it fails plainly: a socket that the owner has not bound hears nothing.
    const isUnbound = isTcp(protocol) && !bound.has(caller.nameOf(caller.int(0)));
    return isUnbound ? forbid(context, "net.listen", "0.0.0.0:0") : CONTINUE;
  }

  return { socket, connect, bind, listen, getsockname: (caller) => binder.addressOf(caller) };
}
