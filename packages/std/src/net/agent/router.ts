// Where one request may go. A socket serves only requests whose routes have the same key, so a
// request that reuses one reaches nothing but the addresses that it was judged for.
import type { LookupOptions } from "node:dns";
import { CapError, type Cap, type Use } from "@capward/core";
import type { Options } from "../../options.js";
import { hostOf, portOf } from "../arguments.js";
import { allowBypass } from "../bypass.js";
import { Destination } from "../destination.js";
import { MAX_AGE_MS } from "../lookup-age.js";
import { proxiedDestinationOf } from "../proxy/proxied-destination.js";
import { allowSocket, isSocketPath } from "../unix.js";
import { directRoute, tunnelRoute, UNSCOPED, unixRoute, type Route } from "./route.js";

/** `createConnection` is not among them: Node ignores it when a request has an agent. */
const BYPASSES = ["lookup", "socket", "fd", "handle"];

const MAX_NAMES = 1000;

/** A plan says, as plain data, which addresses a connection leads to. */
interface Judge<Plan> {
  /** Has no effect. */
  admits(plan: Plan): boolean;
  allow(plan: Plan): unknown;
  /** Looks names up, and allows the call. */
  resolve(options: LookupOptions): Promise<Plan>;
}

type RouteMaker<Plan> = (plan: Plan, failed: () => void) => Route;

interface Lookup {
  readonly plan: unknown;
  readonly route: Route;
  expires: number;
}

/** Judges the requests of one agent, and remembers what their names resolved to. */
export class Router {
  /** Private, since a name or a plan can hold a proxy's credentials. */
  readonly #lookups = new Map<string, Lookup>();

  /** Allows one request, or throws. The route comes at once, unless a name must be looked up. */
  route(cap: Cap, use: Use, options: Options): Route | Promise<Route> {
    const { socketPath, family, hints } = options;
    const written = isSocketPath(socketPath) ? socketPath : undefined;
    if (socketPath && !written) throw CapError.argument("socketPath", "a string", socketPath);
    if (allowBypass(use, "net.connect", options, BYPASSES, written)) return UNSCOPED;
    if (written) return unixRoute(allowSocket(use, "net.connect", written));
    const port = portOf(options["port"]);
    const given = hostOf(options["host"], "localhost");
    const destination = new Destination(use, "net.connect", given, port);
    const { host, literal } = destination;
    const proxied = proxiedDestinationOf(cap, destination);
    if (proxied) return this.#judge(`tunnel ${host} ${port} ${proxied.key}`, proxied, tunnelRoute);
    if (destination.isUnscoped) {
      destination.allowUnscoped();
      return UNSCOPED;
    }
    const name = `direct ${host} ${port} ${String(family)} ${String(hints)}`;
    const make = directRoute.bind(undefined, host, port);
    if (!literal) return this.#judge(name, destination, make, { family, hints } as LookupOptions);
    destination.allow(literal);
    return this.#lookups.get(name)?.route ?? this.#remember(name, literal, make);
  }

  #judge<Plan>(
    name: string,
    judge: Judge<Plan>,
    make: RouteMaker<Plan>,
    options: LookupOptions = {},
  ): Route | Promise<Route> {
    const known = this.#lookups.get(name);
    // A name's first word tells which kind of plan it has.
    if (!known || performance.now() >= known.expires || !judge.admits(known.plan as Plan))
      return judge.resolve(options).then((plan) => this.#remember(name, plan, make));
    judge.allow(known.plan as Plan);
    return known.route;
  }

  /** An answer that has not changed keeps its route, and so its sockets. */
  #remember<Plan>(name: string, plan: Plan, make: RouteMaker<Plan>): Route {
    const expires = performance.now() + MAX_AGE_MS;
    const known = this.#lookups.get(name);
    if (known && JSON.stringify(known.plan) === JSON.stringify(plan)) {
      known.expires = expires;
      return known.route;
    }
    if (this.#lookups.size >= MAX_NAMES) this.#lookups.clear();
    const lookup: Lookup = { plan, expires, route: make(plan, () => (lookup.expires = 0)) };
    this.#lookups.set(name, lookup);
    return lookup.route;
  }
}
