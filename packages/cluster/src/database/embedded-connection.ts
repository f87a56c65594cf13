import { Pending } from "../pending.js";
import { checkShareable, isShared, runAlone } from "./embedded-session.js";
import { within } from "./timeout.js";
import { CHANNEL, type Embedded, type Connection, type Hear, type Statement } from "./types.js";

const UNLISTEN_MS = 1000;

export class EmbeddedConnection implements Connection {
  readonly #database: Embedded;
  readonly #pending = new Pending();
  #listening: ReturnType<Embedded["listen"]> | undefined;

  constructor(database: Embedded) {
    checkShareable(database);
    this.#database = database;
  }

  isClosed(): boolean {
    return (this.#database as { closed?: boolean }).closed === true;
  }

  run(statement: Statement): Promise<unknown[]> {
    return this.#pending.add(this.#run(statement));
  }

  runListening(statement: Statement, hear: Hear): Promise<unknown[]> {
    this.#listening ??= this.#outsideTransaction(statement.ms, () =>
      this.#database.listen(CHANNEL, hear),
    );
    const failed = (): void => void (this.#listening = undefined);
    const listening = within(statement.ms, this.#listening.then(undefined, failed));
    return this.#pending.add(listening.then(() => this.#run(statement)));
  }

  stopListening(): void {
    // If it fails, the database has closed, or the store gets notifications that it ignores.
    const stopping = this.#listening?.then((stop) => this.#outsideTransaction(UNLISTEN_MS, stop));
    if (stopping) void this.#pending.add(stopping);
    this.#listening = undefined;
  }

  /** PGlite 0.3 crashes if it is closed while a statement waits. */
  idle(): Promise<void> {
    return this.#pending.settled();
  }

  #outsideTransaction<T>(ms: number, act: () => Promise<T>): Promise<T> {
    if (!isShared(this.#database)) return act();
    return this.#run({ text: "select", values: [], kind: "select", isReadOnly: true, ms }).then(
      act,
    );
  }

  async #run(statement: Statement): Promise<unknown[]> {
    // A new PGlite takes seconds to start, and that is no outage.
    const { ready, waitReady } = this.#database as { ready?: boolean; waitReady?: Promise<void> };
    if (ready === false) await waitReady;
    if (isShared(this.#database)) return runAlone(this.#database, statement);
    const { text, values, ms } = statement;
    return (await within(ms, this.#database.query(text, values))).rows;
  }
}
