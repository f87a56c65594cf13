import { Pending } from "../pending.js";
import { within } from "./timeout.js";
import { CHANNEL, type Embedded, type Connection, type Statement } from "./types.js";

export class EmbeddedConnection implements Connection {
  readonly #database: Embedded;
  readonly #pending = new Pending();
  #listening: ReturnType<Embedded["listen"]> | undefined;

  constructor(database: Embedded) {
    this.#database = database;
  }

  isClosed(): boolean {
    return (this.#database as { closed?: boolean }).closed === true;
  }

  run(statement: Statement): Promise<unknown[]> {
    return this.#pending.add(this.#run(statement));
  }

  runListening(statement: Statement, hear: (payload?: string) => void): Promise<unknown[]> {
    this.#listening ??= this.#database.listen(CHANNEL, hear);
    const failed = (): void => void (this.#listening = undefined);
    const listening = within(statement.ms, this.#listening.then(undefined, failed));
    return this.#pending.add(listening.then(() => this.#run(statement)));
  }

  stopListening(): void {
    // It fails only if the database has closed, which has the same effect.
    if (this.#listening) void this.#pending.add(this.#listening.then((stop) => stop()));
    this.#listening = undefined;
  }

  /** PGlite 0.3 crashes if it is closed while a statement waits. */
  idle(): Promise<void> {
    return this.#pending.settled();
  }

  async #run({ text, values, ms }: Statement): Promise<unknown[]> {
    // A new PGlite takes seconds to start, and that is no outage.
    const { ready, waitReady } = this.#database as { ready?: boolean; waitReady?: Promise<void> };
    if (ready === false) await waitReady;
    return (await within(ms, this.#database.query(text, values))).rows;
  }
}
