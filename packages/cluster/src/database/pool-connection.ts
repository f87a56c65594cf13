import { isConflict, within } from "./timeout.js";
import { CHANNEL, type Client, type Connection, type Pool, type Statement } from "./types.js";

/** How often to look whether `pool.end()` is waiting for the listening connection. */
const END_CHECK_MS = 100;

const ignore = (): void => undefined;
const guarded = new WeakSet<Pool>();

interface Listener {
  readonly client: Client;
  readonly timer: NodeJS.Timeout;
}

/**
 * By default pg waits for ever on a connection that is accepted and never answered, and a few of
 * those fill the pool for good. It reads the limit during the call, so no one else's wait is cut.
 */
function connectWithin(ms: number, pool: Pool): Promise<Client> {
  const { options } = pool;
  const own = options?.connectionTimeoutMillis;
  if (!options || own) return pool.connect();
  options.connectionTimeoutMillis = ms;
  try {
    return pool.connect();
  } finally {
    options.connectionTimeoutMillis = own;
  }
}

export class PoolConnection implements Connection {
  readonly #pool: Pool;
  #listener: Listener | undefined;
  #isWanted = false;

  constructor(pool: Pool) {
    this.#pool = pool;
    // With no listener, an idle connection that the server closes would end the process.
    if (!guarded.has(pool)) pool.on?.("error", ignore);
    guarded.add(pool);
  }

  isClosed(): boolean {
    return this.#pool.ending === true;
  }

  async run({ text, values, ms }: Statement): Promise<unknown[]> {
    const started = performance.now();
    const client = await this.#connect(ms);
    let isSound = true;
    try {
      return (await within(ms - (performance.now() - started), client.query(text, values))).rows;
    } catch (error) {
      isSound = isConflict(error);
      throw error;
    } finally {
      if (isSound) client.off("error", ignore);
      client.release(!isSound);
    }
  }

  /** Polls share the listening connection: they show when it has died, and wait for no busy pool. */
  async runListening(statement: Statement, hear: (payload?: string) => void): Promise<unknown[]> {
    // To keep the only connection would stop everyone else.
    if (this.#pool.options?.max === 1) return this.run(statement);
    this.#isWanted = true;
    const { text, values, ms } = statement;
    try {
      const client = this.#listener?.client ?? (await this.#listen(ms, hear));
      return (await within(ms, client.query(text, values))).rows;
    } catch (error) {
      if (!isConflict(error)) this.#hangUp();
      throw error;
    } finally {
      if (!this.#isWanted) this.#hangUp();
    }
  }

  stopListening(): void {
    this.#isWanted = false;
    this.#hangUp();
  }

  /** `pool.end()` waits for statements by itself. */
  idle(): Promise<void> {
    return Promise.resolve();
  }

  async #connect(ms: number): Promise<Client> {
    const connecting = connectWithin(ms, this.#pool);
    try {
      const client = await within(ms, connecting);
      client.on("error", ignore);
      return client;
    } catch (error) {
      connecting.then((client) => client.release(), ignore);
      throw error;
    }
  }

  async #listen(ms: number, hear: (payload?: string) => void): Promise<Client> {
    const client = await this.#connect(ms);
    const timer = setInterval(() => this.isClosed() && this.#hangUp(), END_CHECK_MS).unref();
    this.#listener = { client, timer };
    client.unref?.();
    client.on("notification", ({ payload }) => hear(payload));
    client.on("error", () => {
      if (this.#listener?.client !== client) return;
      this.#hangUp();
      hear();
    });
    // A pooler may refuse this. If the connection is at fault, the next statement shows it.
    await within(ms, client.query(`listen ${CHANNEL}`).catch(ignore));
    return client;
  }

  #hangUp(): void {
    const listener = this.#listener;
    this.#listener = undefined;
    clearInterval(listener?.timer);
    listener?.client.release(true);
  }
}
