// The descendants of one grant share connections. A pool can reach only the addresses that were
// judged when it was made, and each later request is judged against those by its own capability.
import type { Cap, Use } from "@capward/core";
import { endingsOf, grantOf } from "@capward/core/internal";
import { MAX_AGE_MS } from "../lookup-age.js";
import { Connection, type Pool, type Open } from "./connection.js";
import type { Transport } from "./transports.js";

/** The connections to one origin that follow one plan. It lasts as long as it has any. */
export class OriginPool<Plan = unknown> implements Pool {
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

type Pools = Map<string, readonly OriginPool[]>;

const poolsOf = new WeakMap<object, Pools>();

/** Requests that start together each look the name up, and then share the first one's pool. */
function poolFor<Plan>(pools: Pools, key: string, plan: Plan, open: Open): OriginPool {
  const known = pools.get(key) ?? [];
  const text = JSON.stringify(plan);
  const same = known.find((each) => JSON.stringify(each.plan) === text);
  if (same) return same;
  const pool: OriginPool = new OriginPool(plan, open, retirer(pools, key, plan));
  pools.set(key, [...known, pool]);
  return pool;
}

function retirer(pools: Pools, key: string, plan: unknown): () => void {
  return () => {
    const others = pools.get(key)?.filter((each) => each.plan !== plan) ?? [];
    if (others.length > 0) pools.set(key, others);
    else pools.delete(key);
  };
}

/** Allows one request and hands `send` its pool: at once if one is ready, else after a lookup. */
export function withPool<Plan>(
  cap: Cap,
  use: Use,
  { key, judge, opener }: Transport<Plan>,
  send: (pool: OriginPool) => void,
): Promise<void> | undefined {
  const grant = grantOf(cap, "net.connect");
  const pools = poolsOf.get(grant) ?? new Map<string, readonly OriginPool[]>();
  if (pools.size === 0) poolsOf.set(grant, pools);
  const now = performance.now();
  // A key tells which kind of plan its pools have.
  const known = (pools.get(key) as readonly OriginPool<Plan>[] | undefined)?.find(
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
    const pool = poolFor(pools, key, plan, opener(plan));
    pool.expires = performance.now() + MAX_AGE_MS;
    send(pool);
  });
}
