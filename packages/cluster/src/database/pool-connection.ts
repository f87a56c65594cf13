import { PoolShare } from "./pool-share.js";
import type { Connection, Hear, Pool, Statement } from "./types.js";

const shares = new WeakMap<Pool, PoolShare>();

/** One store's way to a pool. */
export class PoolConnection implements Connection {
  readonly #pool: Pool;
  readonly #share: PoolShare;

  constructor(pool: Pool) {
    this.#pool = pool;
    this.#share = shares.get(pool) ?? new PoolShare(pool);
    shares.set(pool, this.#share);
  }

  isClosed(): boolean {
    return this.#pool.ending === true;
  }

  run(statement: Statement): Promise<unknown[]> {
    return this.#share.run(statement);
  }

  runListening(statement: Statement, hear: Hear): Promise<unknown[]> {
    this.#share.listener?.add(this, hear);
    return this.run(statement);
  }

  stopListening(): void {
    this.#share.listener?.remove(this);
  }

  /** `pool.end()` waits for statements by itself. */
  idle(): Promise<void> {
    return Promise.resolve();
  }
}
