import { within } from "./patience.js";
import { CHANNEL, type Embedded, type Line, type Statement } from "./types.js";

export class EmbeddedLine implements Line {
  readonly #database: Embedded;
  #listening: ReturnType<Embedded["listen"]> | undefined;

  constructor(database: Embedded) {
    this.#database = database;
  }

  isClosed(): boolean {
    return (this.#database as { closed?: boolean }).closed === true;
  }

  async run({ text, values, ms }: Statement): Promise<unknown[]> {
    // A new PGlite takes seconds to start, and that is no outage.
    const { ready, waitReady } = this.#database as { ready?: boolean; waitReady?: Promise<void> };
    if (ready === false) await waitReady;
    return (await within(ms, this.#database.query(text, values))).rows;
  }

  async runListening(statement: Statement, hear: (payload?: string) => void): Promise<unknown[]> {
    this.#listening ??= this.#database.listen(CHANNEL, hear);
    const failed = (): void => void (this.#listening = undefined);
    await within(statement.ms, this.#listening.then(undefined, failed));
    return this.run(statement);
  }

  stopListening(): void {
    // It fails only if the database has closed, which has the same effect.
    this.#listening?.then((stop) => stop()).catch(() => undefined);
    this.#listening = undefined;
  }
}
