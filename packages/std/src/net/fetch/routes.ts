// The descendants of one grant share connections. A route can reach only the addresses that were
// judged when it was made, and each later request is judged against those by its own capability.
import type { Cap, Use } from "@capward/core";
import { endingsOf, grantOf } from "@capward/core/internal";
import { MAX_AGE_MS } from "../lookup-age.js";
import { Connection, type Pool, type Open } from "./connection.js";
import type { Way } from "./ways.js";

/** The connections to one origin that follow one plan. It lasts as long as it has any. */
export class Route<Plan = unknown> implements Pool {
  readonly plan: Plan;
  expires = 0;
  readonly #open: Open;
  readonly #retire: () => void;
  readonly #idle: Connection[] = [];
  #size = 0;

  constructor(plan: Plan, open: Open, retire: () => void) {
    this.plan = plan;
    this.#open = open;
    this.#retire = retire;
  }

  /** A connection for a use that has been allowed this route. */
  take(use: Use): Connection {
    const endings = endingsOf(use);
    const place = this.#idle.findLastIndex((each) => each.mayServe(endings));
    let connection = place < 0 ? undefined : this.#idle.splice(place, 1)[0];
    if (!connection) {
      connection = new Connection(this.#open, this);
      this.#size++;
    }
    connection.assign(endings);
    return connection;
  }

  idle(connection: Connection): void {
    this.#idle.push(connection);
  }

  closed(connection: Connection): void {
    const place = this.#idle.indexOf(connection);
    if (place >= 0) this.#idle.splice(place, 1);
    if (--this.#size === 0) this.#retire();
  }
}

type Routes = Map<string, readonly Route[]>;

const routesOf = new WeakMap<object, Routes>();

/** Requests that start together each look the name up, and then share the first one's route. */
function routeFor<Plan>(routes: Routes, key: string, plan: Plan, open: Open): Route {
  const known = routes.get(key) ?? [];
  const text = JSON.stringify(plan);
  const same = known.find((each) => JSON.stringify(each.plan) === text);
  if (same) return same;
  const route: Route = new Route(plan, open, retirer(routes, key, plan));
  routes.set(key, [...known, route]);
  return route;
}

function retirer(routes: Routes, key: string, plan: unknown): () => void {
  return () => {
    const others = routes.get(key)?.filter((each) => each.plan !== plan) ?? [];
    if (others.length > 0) routes.set(key, others);
    else routes.delete(key);
  };
}

/** Allows one request and hands `send` its route: at once if one is ready, else after a lookup. */
export function withRoute<Plan>(
  cap: Cap,
  use: Use,
  { key, judge, opener }: Way<Plan>,
  send: (route: Route) => void,
): Promise<void> | undefined {
  const grant = grantOf(cap, "net.connect");
  const routes = routesOf.get(grant) ?? new Map<string, readonly Route[]>();
  if (routes.size === 0) routesOf.set(grant, routes);
  const now = performance.now();
  // A key tells which kind of plan its routes have.
  const known = (routes.get(key) as readonly Route<Plan>[] | undefined)?.find(
    ({ expires, plan }) => now < expires && judge.admits(plan),
  );
  if (known) {
    judge.allow(known.plan);
    send(known);
    return undefined;
  }
  return judge.resolve().then((plan) => {
    const ending = use.ended();
    if (ending) throw ending;
    const route = routeFor(routes, key, plan, opener(plan));
    route.expires = performance.now() + MAX_AGE_MS;
    send(route);
  });
}
