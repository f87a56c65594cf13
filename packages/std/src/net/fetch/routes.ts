// Connections are pooled for each capability and origin, and a pool can reach only the addresses
// that were judged when it was made. Each later request is judged against those same addresses.
import { setMaxListeners } from "node:events";
import type { Cap, Use } from "@capward/core";
import type * as Undici from "undici";
import { lookupBy, type Addresses, type Destination } from "../destination.js";

/** After this long a name is looked up again, even if its connections are still in use. */
const MAX_AGE_MS = 30_000;

export interface Route {
  readonly pool: Undici.Pool;
  readonly addresses: Addresses;
  readonly expires: number;
  readonly retire: () => void;
  /** The use behind each request in flight, if the capability can end. */
  readonly requests: Map<object, Use>;
  /** Closes every connection now, unless a request of a use that has not ended needs the pool. */
  readonly abandon: () => void;
}

const routesOf = new WeakMap<Cap, Map<string, Route>>();

function newRoute(
  undici: typeof Undici,
  routes: Map<string, Route>,
  use: Use,
  origin: string,
  addresses: Addresses,
): Route {
  const expires = performance.now() + MAX_AGE_MS;
  // Destroying a pool leaves alone a socket that is still connecting. This signal reaches that too.
  const sockets = new AbortController();
  setMaxListeners(0, sockets.signal);
  const pool = new undici.Pool(origin, {
    connect: { lookup: lookupBy(() => Promise.resolve(addresses)), signal: sockets.signal },
  });
  let stop: (() => void) | undefined;
  const retire = (): void => {
    if (routes.get(origin) === route) routes.delete(origin);
    stop?.();
    // Requests in flight may finish. Those whose own use has ended are aborted by their signal.
    pool.close().catch(() => undefined);
  };
  const requests = new Map<object, Use>();
  const abandon = (): void => {
    for (const each of requests.values()) if (!each.ended()) return;
    retire();
    pool.destroy().catch(() => undefined);
    sockets.abort();
  };
  const route = { pool, addresses, expires, retire, requests, abandon };
  const retireIfIdle = (): void => {
    if (pool.stats.connected === 0) retire();
  };
  pool.on("disconnect", retireIfIdle).on("connectionError", retireIfIdle);
  routes.get(origin)?.retire();
  routes.set(origin, route);
  stop = use.onEnd(() => queueMicrotask(retire));
  return route;
}

/** Allows one request and hands `send` its route: at once if one is ready, else after a lookup. */
export function withPool(
  undici: typeof Undici,
  cap: Cap,
  use: Use,
  origin: string,
  destination: Destination,
  send: (route: Route) => void,
): Promise<void> | undefined {
  const routes = routesOf.get(cap) ?? new Map<string, Route>();
  if (routes.size === 0) routesOf.set(cap, routes);
  const known = routes.get(origin);
  if (
    known &&
    (destination.literal ||
      (performance.now() < known.expires && destination.admits(known.addresses)))
  ) {
    destination.allow(known.addresses);
    send(known);
    return undefined;
  }
  return destination.resolve().then((addresses) => {
    const ending = use.ended();
    if (ending) throw ending;
    // Requests that start together each look the name up, and then share the first one's pool.
    const current = routes.get(origin);
    const isSame = current?.addresses.every((a) => addresses.some((b) => a.address === b.address));
    const isFresh = current && isSame && performance.now() < current.expires;
    send(isFresh ? current : newRoute(undici, routes, use, origin, addresses));
  });
}
