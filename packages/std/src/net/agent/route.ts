// How the pool opens a socket for a request that has been allowed. The agent's holder can read a
// route's key and options, so a proxy's credentials stay in closures and private fields.
import type { Socket } from "node:net";
import type { Options } from "../../options.js";
import { lookupBy, type Addresses } from "../destination.js";
import type { EntryControl } from "../lookup-cache.js";
import { TunnelStream } from "../proxy/tunnel-stream.js";
import type { Tunnel } from "../proxy/tunnel.js";

type StartTls = (stream: TunnelStream) => Socket;

export interface Route {
  readonly key: string;
  /** Options for a new socket, which outrank those of the request and of the agent. */
  readonly connect: Options;
  /** Makes a socket to the target. Present if new sockets go through a proxy. */
  readonly tunnel?: (startTls?: StartTls) => Socket;
  /** Called when a socket of this route fails. */
  readonly failed?: () => void;
}

export const UNSCOPED: Route = { key: "unscoped", connect: {} };

export function unixRoute(path: string): Route {
  return { key: `unix ${JSON.stringify(path)}`, connect: { path } };
}

export function directRoute(
  host: string,
  port: number,
  addresses: Addresses,
  { expire: failed }: EntryControl,
): Route {
  return {
    // Sorted, since a resolver may rotate its answer.
    key: String(addresses.map(({ address }) => address).sort()),
    connect: { host, port, path: null, lookup: lookupBy(() => Promise.resolve(addresses)) },
    failed,
  };
}

let tunnelRoutes = 0;

export function tunnelRoute(plan: Tunnel, { expire: failed }: EntryControl): Route {
  const tunnel = (startTls?: StartTls): Socket => {
    const stream = new TunnelStream(plan).once("error", failed);
    try {
      return startTls ? stream.bindTls(startTls(stream)) : (stream as unknown as Socket);
    } catch (error) {
      stream.destroy();
      throw error;
    }
  };
  const connect = { host: plan.host, port: plan.port, path: null };
  return { key: `tunnel ${++tunnelRoutes}`, connect, tunnel };
}
