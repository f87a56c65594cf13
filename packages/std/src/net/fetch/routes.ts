// Connections are pooled for each capability and origin, and a pool can reach only the addresses
// that were judged when it was made. Each later request is judged against those same addresses.
import type { Cap, Use } from "@capward/core";
import type * as Undici from "undici";
import { lookupBy, type Addresses, type Destination } from "../destination.js";

/** After this long a name is looked up again, even if its connections are still in use. */
const MAX_AGE_MS = 30_000;

interface Route {
  readonly pool: Undici.Pool;
  readonly addresses: Addresses;
  readonly expires: number;
  readonly retire: () => void;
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
  const pool = new undici.Pool(origin, {
    connect: { lookup: lookupBy(() => Promise.resolve(addresses)) },
  });
  let stop: (() => void) | undefined;
  const retire = (): void => {
    if (routes.get(origin) === route) routes.delete(origin);
    stop?.();
    // Requests in flight may finish. Those whose own use has ended are aborted by their signal.
    pool.close().catch(() => undefined);
  };
  const route = { pool, addresses, expires, retire };
  const retireIfIdle = (): void => {
    if (pool.stats.connected === 0) retire();
  };
  pool.on("disconnect", retireIfIdle).on("connectionError", retireIfIdle);
  routes.get(origin)?.retire();
  routes.set(origin, route);
  stop = use.onEnd(() => queueMicrotask(retire));
  return route;
}

/** Allows one request and hands `send` its pool: at once if one is ready, else after a lookup. */
export function withPool(
  undici: typeof Undici,
  cap: Cap,
  use: Use,
  origin: string,
  destination: Destination,
  send: (pool: Undici.Pool) => void,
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
    send(known.pool);
    return undefined;
  }
  return destination.resolve().then((addresses) => {
    // Requests that start together each look the name up, and then share the first one's pool.
    const current = routes.get(origin);
    const isSame = current?.addresses.every((a) => addresses.some((b) => a.address === b.address));
    const isFresh = current && isSame && performance.now() < current.expires;
    send((isFresh ? current : newRoute(undici, routes, use, origin, addresses)).pool);
  });
}
