// An agent's routes through a proxy. Its holder can read a route's key and options, so the
// credentials stay in closures and private fields.
import type { Socket } from "node:net";
import { MAX_AGE_MS } from "../lookup-age.js";
import { Carrier } from "./carrier.js";
import type { Passage } from "./passage.js";
import type { Tunnel } from "./tunnel.js";

const MAX_NAMES = 1000;

/** Makes a socket to the target. `secure`, if given, starts TLS on the tunnel. */
export type Tunnelling = (secure?: (carrier: Carrier) => Socket) => Socket;

export interface TunnelRoute {
  readonly key: string;
  readonly connect: { host: string; port: number; path: null };
  readonly tunnel: Tunnelling;
}

interface Found {
  readonly route: TunnelRoute;
  readonly plan: Tunnel;
  expires: number;
}

export class TunnelRouter {
  readonly #found = new Map<string, Found>();
  #routes = 0;

  /** Allows one request, or throws. The route comes at once if an earlier one will do. */
  route(passage: Passage, target: string): TunnelRoute | Promise<TunnelRoute> {
    const name = `${target} ${passage.key}`;
    const known = this.#found.get(name);
    if (!known || performance.now() >= known.expires || !passage.admits(known.plan))
      return passage.resolve().then((plan) => this.#remember(name, plan));
    passage.allow(known.plan);
    return known.route;
  }

  #remember(name: string, plan: Tunnel): TunnelRoute {
    let found = this.#found.get(name);
    if (!found || JSON.stringify(found.plan) !== JSON.stringify(plan)) {
      if (this.#found.size >= MAX_NAMES) this.#found.clear();
      this.#found.set(name, (found = this.#newRoute(plan)));
    }
    found.expires = performance.now() + MAX_AGE_MS;
    return found.route;
  }

  #newRoute(plan: Tunnel): Found {
    const tunnel: Tunnelling = (secure) => {
      const carrier = new Carrier(plan).once("error", () => (found.expires = 0));
      try {
        return secure ? carrier.carry(secure(carrier)) : (carrier as unknown as Socket);
      } catch (error) {
        carrier.destroy();
        throw error;
      }
    };
    const connect = { host: plan.host, port: plan.port, path: null };
    const found = { route: { key: `tunnel ${++this.#routes}`, connect, tunnel }, plan, expires: 0 };
    return found;
  }
}
