// Plain HTTP is tunnelled too. A connection on which the proxy itself reads requests would reach
// any host that one of them names.
import type { Socket } from "node:net";
import { CapError } from "@capward/core";
import { ambientConnect } from "../ambient.js";
import { lookupBy, type Addresses } from "../destination.js";
import { parseHost, targetOf } from "../hosts/host.js";
import { handshake } from "./handshake.js";
import type { Proxy } from "./url.js";

/** A route through a proxy that has been judged. */
export interface Tunnel {
  readonly proxy: Proxy;
  /** The proxy's own addresses. */
  readonly gateways: Addresses;
  readonly host: string;
  readonly port: number;
  /** The target's addresses. Without them, the proxy is given the name. */
  readonly addresses: Addresses | undefined;
  /** Unlike in HTTP, the server may speak first, and one side may go on after the other has ended. */
  readonly carriesAnything?: boolean;
}

function connectToProxy(
  { proxy: { isSecure, host, port }, gateways, carriesAnything = false }: Tunnel,
  signal: AbortSignal,
): Socket {
  const lookup = lookupBy(() => Promise.resolve(gateways));
  const options = { host, port, lookup, signal, noDelay: true, allowHalfOpen: carriesAnything };
  if (!isSecure) return ambientConnect("node:net", options);
  const parsed = parseHost(host);
  const servername = parsed?.address ? undefined : parsed?.name;
  return ambientConnect("node:tls", { ...options, servername }).setNoDelay();
}

async function tunnelTo(host: string, tunnel: Tunnel, signal: AbortSignal): Promise<Socket> {
  const { proxy, port } = tunnel;
  const target = targetOf(host, port);
  // No host has such characters, and a line break would add headers.
  if (/[^\x21-\x7e]/.test(target)) throw CapError.argument("The host", "a name or address", host);
  signal.throwIfAborted();
  const socket = connectToProxy(tunnel, signal);
  const failure = await handshake(socket, target, proxy.authorization, tunnel.carriesAnything);
  if (!failure) return socket;
  socket.destroy();
  const message = `The proxy at ${proxy.target} gave no tunnel to ${target}: ${failure.why}.`;
  throw Object.assign(new Error(message), { code: "ERR_PROXY_TUNNEL", status: failure.status });
}

/** A socket that leads to the target. `signal` destroys it, then or later. */
export async function openTunnel(tunnel: Tunnel, signal: AbortSignal): Promise<Socket> {
  let failure: unknown;
  for (const host of tunnel.addresses?.map(({ address }) => address) ?? [tunnel.host]) {
    try {
      return await tunnelTo(host, tunnel, signal);
    } catch (error) {
      failure = error;
      // The proxy could not reach this address, and may reach the next.
      if (((error as { status?: number }).status ?? 0) < 500) break;
    }
  }
  throw failure;
}
