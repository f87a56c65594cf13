// The two ways to an origin: directly, and through a proxy's tunnel.
import type * as Undici from "undici";
import { lookupBy, type Addresses, type Destination } from "../destination.js";
import type { Judge } from "../lookup-cache.js";
import type { ProxiedDestination } from "../proxy/proxied-destination.js";
import { openTunnel, type Tunnel } from "../proxy/tunnel.js";
import type { Open } from "./connection.js";

export interface Transport<Plan> {
  /** Connections under different keys are never exchanged. */
  readonly key: string;
  readonly judge: Judge<Plan>;
  readonly opener: (plan: Plan) => Open;
}

export function direct(
  undici: typeof Undici,
  origin: string,
  judge: Destination,
): Transport<Addresses> {
  return { key: origin, judge, opener: directOpener.bind(undefined, undici, origin) };
}

export function tunnelled(
  undici: typeof Undici,
  origin: string,
  judge: ProxiedDestination,
): Transport<Tunnel> {
  const key = `${origin} ${judge.key}`;
  return { key, judge, opener: tunnelOpener.bind(undefined, undici, origin) };
}

// These stand apart so that a pool keeps nothing of the request that made it.

function directOpener(undici: typeof Undici, origin: string, addresses: Addresses): Open {
  const lookup = lookupBy(() => Promise.resolve(addresses));
  return (signal) => new undici.Client(origin, { connect: { lookup, signal } });
}

function tunnelOpener(undici: typeof Undici, origin: string, tunnel: Tunnel): Open {
  return (signal) =>
    new undici.Client(origin, {
      connect: (options, done) =>
        void openTunnel(tunnel, signal)
          .then((httpSocket) => {
            signal.throwIfAborted();
            if (options.protocol !== "https:") return done(null, httpSocket);
            const secure = undici.buildConnector({ signal, port: tunnel.port });
            return secure({ ...options, httpSocket }, done);
          })
          .catch((error: Error) => done(error, null)),
    });
}
