// Where one request may go. A socket serves only requests whose routes have the same key, so a
// request that reuses one reaches nothing but the addresses that it was judged for.
import type { LookupOptions } from "node:dns";
import { CapError, type Cap, type Use } from "@capward/core";
import type { Options } from "../../options.js";
import { hostOf, portOf } from "../arguments.js";
import { allowBypass } from "../bypass.js";
import { Destination, lookupBy, type Addresses } from "../destination.js";
import { MAX_AGE_MS } from "../lookup-age.js";
import { allowSocket, isSocketPath } from "../unix.js";
import { passageOf } from "../proxy/passage.js";
import { TunnelRouter, type Tunnelling } from "../proxy/tunnel-router.js";

/** `createConnection` is not among them: Node ignores it when a request has an agent. */
const BYPASSES = ["lookup", "socket", "fd", "handle"];

const MAX_NAMES = 1000;

export interface Route {
  readonly key: string;
  /** Options for a new socket, which outrank those of the request and of the agent. */
  readonly connect: Options;
  /** Present if new sockets go through a proxy. */
  readonly tunnel?: Tunnelling;
  /** Called when a socket of this route fails. */
  readonly failed?: () => void;
}

interface Found extends Route {
  readonly addresses: Addresses;
  readonly expires: number;
}

const UNSCOPED: Route = { key: "unscoped", connect: {} };

/** Judges the requests of one agent, and remembers what their names resolved to. */
export class Router {
  readonly #found = new Map<string, Found>();
  readonly #tunnels = new TunnelRouter();

  /** Allows one request, or throws. The route comes at once, unless a name must be looked up. */
  route(cap: Cap, use: Use, options: Options): Route | Promise<Route> {
    const { socketPath, family, hints } = options;
    const written = isSocketPath(socketPath) ? socketPath : undefined;
    if (socketPath && !written) throw CapError.argument("socketPath", "a string", socketPath);
    if (allowBypass(use, "net.connect", options, BYPASSES, written)) return UNSCOPED;
    if (written) {
      const path = allowSocket(use, "net.connect", written);
      return { key: `unix ${JSON.stringify(path)}`, connect: { path } };
    }
    const port = portOf(options["port"]);
    const host = hostOf(options["host"], "localhost");
    const destination = new Destination(use, "net.connect", host, port);
    const passage = passageOf(cap, destination);
    if (passage) return this.#tunnels.route(passage, `${destination.host} ${port}`);
    if (destination.isUnscoped) {
      destination.allowUnscoped();
      return UNSCOPED;
    }
    const name = `${destination.host} ${port} ${String(family)} ${String(hints)}`;
    const known = this.#found.get(name);
    if (destination.literal) {
      destination.allow(destination.literal);
      return known ?? this.#remember(name, destination.host, port, destination.literal);
    }
    if (known && performance.now() < known.expires && destination.admits(known.addresses)) {
      destination.allow(known.addresses);
      return known;
    }
    return destination
      .resolve({ family, hints } as LookupOptions)
      .then((addresses) => this.#remember(name, destination.host, port, addresses));
  }

  #remember(name: string, host: string, port: number, addresses: Addresses): Route {
    if (this.#found.size >= MAX_NAMES) this.#found.clear();
    const found = {
      // Sorted, since a resolver may rotate its answer.
      key: String(addresses.map(({ address }) => address).sort()),
      connect: { host, port, path: null, lookup: lookupBy(() => Promise.resolve(addresses)) },
      failed: () => void this.#found.delete(name),
      addresses,
      expires: performance.now() + MAX_AGE_MS,
    };
    this.#found.set(name, found);
    return found;
  }
}
