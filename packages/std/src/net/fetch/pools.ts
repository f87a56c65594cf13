// The descendants of one grant share connections. A pool can reach only the addresses that were
// judged when it was made, and each later request is judged against those by its own capability.
import type { Cap, Use } from "@capward/core";
import { endingsOf, grantOf } from "@capward/core/internal";
import { LookupCache } from "../lookup-cache.js";
import { Connection, type Pool, type Open } from "./connection.js";
import type { Transport } from "./transports.js";

/** The connections to one origin that follow one plan. It lasts as long as it has any. */
export class OriginPool implements Pool {
  readonly #open: Open;
  readonly #retire: () => void;
  readonly #idle: Connection[] = [];
  #size = 0;

  constructor(open: Open, retire: () => void) {
    this.#open = open;
    this.#retire = retire;
  }

  /** A connection for a use that has been allowed this pool. */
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

const poolsByGrant = new WeakMap<object, LookupCache<OriginPool>>();

function poolsOf(cap: Cap): LookupCache<OriginPool> {
  const grant = grantOf(cap, "net.connect");
  let pools = poolsByGrant.get(grant);
  // A pool leaves the cache with its last connection, so the cache needs no bound.
  if (!pools)
    poolsByGrant.set(grant, (pools = new LookupCache({ keepsEarlier: true, maxKeys: Infinity })));
  return pools;
}

/** Allows one request and hands `send` its pool: at once if one is ready, else after a lookup. */
export function withPool<Plan>(
  cap: Cap,
  use: Use,
  { key, judge, opener }: Transport<Plan>,
  send: (pool: OriginPool) => void,
): Promise<void> | undefined {
  const pools = poolsOf(cap);
  const known = pools.reuse(key, judge);
  if (known) {
    send(known);
    return undefined;
  }
  return judge.resolve().then((plan) => {
    const ending = use.ended();
    if (ending) throw ending;
    // Requests that start together each look the name up, and then share the first one's pool.
    send(pools.remember(key, plan, (_, { forget }) => new OriginPool(opener(plan), forget)));
  });
}
