import type { PGlite, Results } from "@electric-sql/pglite";
import { functionIn } from "./process.js";

interface Commit {
  readonly wrote: boolean;
  readonly setting: string;
}

/**
 * PGlite as a primary with a synchronous standby. As in PostgreSQL, a commit waits for the standby
 * only if it wrote, and its `synchronous_commit` is neither `off` nor `local`.
 */
export class Replicated {
  isStandbyUp = true;
  readonly #database: PGlite;

  constructor(database: PGlite) {
    this.#database = database;
  }

  async query<T>(text: string, values?: unknown[]): Promise<Results<T>> {
    if (functionIn(text) === undefined) return this.#database.query(text, values);
    const result = await this.#database.query<T & Commit>(
      `with call as materialized (${text}) select *, current_setting('synchronous_commit') as setting,
        pg_current_xact_id_if_assigned() is not null as wrote from call`,
      values,
    );
    if (result.rows.some(({ wrote, setting }) => wrote && !["off", "local"].includes(setting))) {
      if (!this.isStandbyUp) throw new Error("the wait for the standby timed out");
      await this.replicate();
    }
    return result;
  }

  async replicate(): Promise<void> {
    await this.#database.exec("select save('standby')");
  }

  async failOver(): Promise<void> {
    await this.#database.exec("select restore('standby')");
    this.isStandbyUp = true;
  }
}
