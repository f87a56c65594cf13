// Plain HTTP is tunnelled too. A connection on which the proxy itself reads requests would reach
// any host that one of them names.
import type { Socket } from "node:net";
import { ambientConnect } from "../ambient.js";
import { lookupBy, type Addresses } from "../destination.js";
import { parseHost, targetOf } from "../hosts/host.js";
import { ambientAskForTunnel } from "./ambient.js";
import type { Proxy } from "./url.js";

const PATIENCE_MS = 30_000;

/** A way through a proxy that has been judged. */
export interface Tunnel {
  readonly proxy: Proxy;
  /** The proxy's own addresses. */
  readonly gateways: Addresses;
  readonly host: string;
  readonly port: number;
  /** The target's addresses. Without them, the proxy is given the name. */
  readonly addresses: Addresses | undefined;
}

function dial({ proxy: { isSecure, host, port }, gateways }: Tunnel, signal: AbortSignal): Socket {
  const lookup = lookupBy(() => Promise.resolve(gateways));
  const options = { host, port, lookup, signal, noDelay: true };
  if (!isSecure) return ambientConnect("node:net", options);
  const parsed = parseHost(host);
  const servername = parsed?.address ? undefined : parsed?.name;
  return ambientConnect("node:tls", { ...options, servername }).setNoDelay();
}

function ask(tunnel: Tunnel, host: string, signal: AbortSignal): Promise<Socket> {
  const { authorization, target } = tunnel.proxy;
  const path = targetOf(host, tunnel.port);
  let timer: NodeJS.Timeout | undefined;
  return new Promise<Socket>((resolve, reject) => {
    signal.throwIfAborted();
    const socket = dial(tunnel, signal).on("error", reject);
    // Only the status is quoted: a proxy's own words could repeat the credentials.
    const fail = (why: string, status?: number): void => {
      const message = `The proxy at ${target} gave no tunnel to ${path}: ${why}.`;
      reject(Object.assign(new Error(message), { code: "ERR_PROXY_TUNNEL", status }));
      socket.destroy();
    };
    timer = setTimeout(fail, PATIENCE_MS, `it was silent for ${PATIENCE_MS / 1000} seconds`);
    const headers = { host: path, connection: "keep-alive" };
    const credentials = authorization ? { "proxy-authorization": authorization } : {};
    ambientAskForTunnel(socket, path, { ...headers, ...credentials })
      .on("error", (error) =>
        "rawPacket" in error ? fail("its answer is no HTTP") : reject(error),
      )
      .on("connect", ({ statusCode = 0 }, _socket, early) => {
        if (statusCode < 200 || statusCode > 299) fail(`it answered ${statusCode}`, statusCode);
        else if (early.length > 0) fail("it sent data before any request");
        else resolve(socket);
      });
  }).finally(() => clearTimeout(timer));
}

/** A socket that leads to the target. `signal` destroys it, then or later. */
export async function openTunnel(tunnel: Tunnel, signal: AbortSignal): Promise<Socket> {
  let failure: unknown;
  for (const host of tunnel.addresses?.map(({ address }) => address) ?? [tunnel.host]) {
    try {
      return await ask(tunnel, host, signal);
    } catch (error) {
      failure = error;
      // The proxy could not reach this address, and may reach the next.
      if (((error as { status?: number }).status ?? 0) < 500) break;
    }
  }
  throw failure;
}
