// Remembers what names resolved to, for the agent and for `fetch`. An answer is no permission: each
// request that reuses one is judged against it by its own capability.
import type { LookupOptions } from "node:dns";

/** After this long a name is looked up again, even if its connections are still in use. */
const MAX_AGE_MS = 30_000;

/** Judges one request. A plan says, as plain data, which addresses a connection leads to. */
export interface Judge<Plan> {
  /** Has no effect. */
  admits(plan: Plan): boolean;
  allow(plan: Plan): unknown;
  /** Looks names up, and allows the call. */
  resolve(options?: LookupOptions): Promise<Plan>;
}

/** What a cached value may do to its own entry. */
export interface EntryControl {
  /** The next request looks the name up again. The same answer keeps the value. */
  readonly expire: () => void;
  readonly forget: () => void;
}

interface Entry<Value> {
  readonly plan: unknown;
  readonly value: Value;
  expires: number;
}

interface Retention {
  /** Whether a new answer joins the key's earlier ones, which must then forget themselves. */
  readonly keepsEarlier: boolean;
  /** The cache is emptied when it has this many keys. */
  readonly maxKeys: number;
}

/** A key must tell which kind of plan it has. */
export class LookupCache<Value> {
  /** Private, since a key or a plan can hold a proxy's credentials. */
  readonly #entries = new Map<string, readonly Entry<Value>[]>();
  readonly #retention: Retention;

  constructor(retention: Retention) {
    this.#retention = retention;
  }

  /** Allows the request by a fresh answer that its judge admits, if there is one. */
  reuse<Plan>(key: string, judge: Judge<Plan>): Value | undefined {
    const now = performance.now();
    const known = this.#entries
      .get(key)
      ?.find(({ expires, plan }) => now < expires && judge.admits(plan as Plan));
    if (known) judge.allow(known.plan as Plan);
    return known?.value;
  }

  /** Judges nothing, so it is only for a key that can have one answer, such as an address. */
  unjudged(key: string): Value | undefined {
    return this.#entries.get(key)?.[0]?.value;
  }

  /** An answer that has not changed keeps its value, and so its connections. */
  remember<Plan>(
    key: string,
    plan: Plan,
    make: (plan: Plan, control: EntryControl) => Value,
  ): Value {
    const expires = performance.now() + MAX_AGE_MS;
    const known = this.#entries.get(key) ?? [];
    const text = JSON.stringify(plan);
    const same = known.find((each) => JSON.stringify(each.plan) === text);
    if (same) {
      same.expires = expires;
      return same.value;
    }
    const { keepsEarlier, maxKeys } = this.#retention;
    if (this.#entries.size >= maxKeys) this.#entries.clear();
    const control = {
      expire: () => void (entry.expires = 0),
      forget: () => this.#forget(key, entry),
    };
    const entry: Entry<Value> = { plan, expires, value: make(plan, control) };
    this.#entries.set(key, keepsEarlier ? [...known, entry] : [entry]);
    return entry.value;
  }

  #forget(key: string, entry: Entry<Value>): void {
    const others = this.#entries.get(key)?.filter((each) => each !== entry) ?? [];
    if (others.length > 0) this.#entries.set(key, others);
    else this.#entries.delete(key);
  }
}
