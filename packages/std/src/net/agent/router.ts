// Where one request may go. A socket serves only requests whose routes have the same key, so a
// request that reuses one reaches nothing but the addresses that it was judged for.
import type { LookupOptions } from "node:dns";
import { CapError, type Cap, type Use } from "@capward/core";
import type { Options } from "../../options.js";
import { hostOf, portOf } from "../arguments.js";
import { allowBypass } from "../bypass.js";
import { Destination } from "../destination.js";
import { LookupCache, type EntryControl, type Judge } from "../lookup-cache.js";
import { proxiedDestinationOf } from "../proxy/proxied-destination.js";
import { allowSocket, isSocketPath } from "../unix.js";
import { directRoute, tunnelRoute, UNSCOPED, unixRoute, type Route } from "./route.js";

/** `createConnection` is not among them: Node ignores it when a request has an agent. */
const BYPASSES = ["lookup", "socket", "fd", "handle"];

const MAX_NAMES = 1000;

type RouteMaker<Plan> = (plan: Plan, control: EntryControl) => Route;

/** Judges the requests of one agent, and remembers what their names resolved to. */
export class Router {
  readonly #routes = new LookupCache<Route>({ keepsEarlier: false, maxKeys: MAX_NAMES });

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
    return this.#routes.unjudged(name) ?? this.#routes.remember(name, literal, make);
  }

  #judge<Plan>(
    name: string,
    judge: Judge<Plan>,
    make: RouteMaker<Plan>,
    options: LookupOptions = {},
  ): Route | Promise<Route> {
    return (
      this.#routes.reuse(name, judge) ??
      judge.resolve(options).then((plan) => this.#routes.remember(name, plan, make))
    );
  }
}
