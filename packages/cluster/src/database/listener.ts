import { ignore } from "./borrow.js";
import { CHANNEL, type Client, type Hear, type Pool } from "./types.js";

/** How often to look whether `pool.end()` is waiting for the listening connection. */
const END_CHECK_MS = 100;

/** The one connection that all the stores on a pool keep, to hear notifications. */
export class Listener {
  readonly #pool: Pool;
  readonly #hearers = new Map<object, Hear>();
  #client: Client | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(pool: Pool) {
    this.#pool = pool;
  }

  add(store: object, hear: Hear): void {
    this.#hearers.set(store, hear);
  }

  remove(store: object): void {
    this.#hearers.delete(store);
    this.#closeIfUnwanted();
  }

  isWanted(): boolean {
    return this.#hearers.size > 0 && this.#pool.ending !== true;
  }

  get client(): Client | undefined {
    return this.#client;
  }

  async adopt(client: Client): Promise<void> {
    this.#client = client;
    this.#timer = setInterval(() => this.#closeIfUnwanted(), END_CHECK_MS).unref();
    client.unref?.();
    client.on("notification", ({ channel = CHANNEL, payload }) => {
      if (channel === CHANNEL) this.#tell(payload);
    });
    client.on("error", () => {
      if (this.#client !== client) return;
      this.#close();
      this.#tell();
    });
    // A pooler may refuse this. If the connection is at fault, the next statement shows it.
    await client.query(`listen ${CHANNEL}`).catch(ignore);
  }

  /** The caller closes it. */
  forget(): void {
    clearInterval(this.#timer);
    this.#client = undefined;
  }

  #tell(payload?: string): void {
    for (const hear of this.#hearers.values()) hear(payload);
  }

  #closeIfUnwanted(): void {
    if (!this.isWanted()) this.#close();
  }

  #close(): void {
    const client = this.#client;
    this.forget();
    client?.release(true);
  }
}
