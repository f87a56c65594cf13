// The schema's functions. Each takes and gives JSON as text, whatever type parsers the pool has.
import { setTimeout as sleep } from "node:timers/promises";
import { failureOf } from "./failures.js";
import { isConflict } from "./timeout.js";
import type { Connection, Statement } from "./types.js";

export type State = "live" | "revoked" | "expired";

export interface Found {
  readonly id: string;
  readonly chain: readonly string[];
  readonly state: State;
  readonly expiresAt: number | null;
  /** The grants of the chain, oldest first. */
  readonly documents: readonly string[];
  readonly hasBudget: boolean;
}

export interface Cursor {
  readonly revision: number;
  readonly stamp: string;
}

export interface News {
  readonly now: number;
  readonly cursor: Cursor;
  /** False if the log no longer goes back to the cursor that was sent. */
  readonly isIntact: boolean;
  readonly revoked: readonly string[];
  readonly recalled: readonly string[];
}

export interface Offer {
  readonly holder: string;
  readonly token: string;
  readonly seq: number;
  readonly keep: number;
  readonly stock: number;
  readonly want: number;
  readonly closes: boolean;
  readonly recalls: boolean;
}

export interface Answer {
  readonly fresh: number;
  /** Another process may yet give some back. */
  readonly isAwaited: boolean;
  /** The database no longer has the token. */
  readonly isGone: boolean;
  /** A row was locked, so the offer had no effect and the other fields say nothing. */
  readonly isBusy?: true;
}

export interface Row {
  readonly id: string;
  readonly parent: string | null;
  readonly document: string;
  readonly uses: number | null;
  readonly left: number | null;
  readonly issuedAt: number;
  readonly expiresAt: number | null;
  readonly state: State;
}

interface Functions {
  issue: [Record<string, string | number | undefined>, boolean];
  look_up: [{ hash: string }, { now: number; token: Found | null }];
  revoke: [{ id: string }, boolean];
  poll: [{ process: string; cursor: Cursor | undefined; ids: string[] }, News];
  /** The stored function reads its timeout under the name `patience`. */
  trade: [{ process: string; patience: number; skips: true; offers: Offer[] }, Answer[]];
  list: [{ after: string; limit: number }, Row[]];
  prune: [
    { limit: number; tellsRest: true },
    { removed: number; rest: "none" | "more" | "locked" },
  ];
}

const LEAST_TIMEOUT_MS = 5000;
const MIGRATION_MS = 60_000;
const READS = new Set(["look_up", "poll", "list"]);

export class Calls {
  readonly connection: Connection;
  readonly schema: string;
  readonly #ms: number;

  constructor(connection: Connection, schema: string, staleMs: number) {
    this.connection = connection;
    this.schema = schema;
    this.#ms = Math.max(staleMs, LEAST_TIMEOUT_MS);
  }

  /** After `ERR_CAP_UNAVAILABLE`, the call may have taken effect all the same. */
  call<Name extends keyof Functions>(
    name: Name,
    argument: Functions[Name][0],
    run?: (statement: Statement) => Promise<unknown[]>,
  ): Promise<Functions[Name][1]> {
    // As text, or a driver may write the JSON as JSON once more.
    const expression = `"${this.schema}".${name}($1::text::json)`;
    const values = [JSON.stringify(argument)];
    return this.#evaluate(expression, { values, kind: name, isReadOnly: READS.has(name) }, run);
  }

  select<T>(expression: string, values: string[] = []): Promise<T> {
    return this.#evaluate(expression, { values, kind: "select", isReadOnly: true });
  }

  async #evaluate<T>(
    expression: string,
    rest: Omit<Statement, "text" | "ms">,
    run?: (statement: Statement) => Promise<unknown[]>,
  ): Promise<T> {
    const statement = { ...rest, text: `select (${expression})::text as answer`, ms: this.#ms };
    const [row] = await this.#persist(statement, run);
    return JSON.parse((row as { answer: string }).answer) as T;
  }

  async execute(text: string): Promise<void> {
    await this.#persist({ text, values: [], kind: "execute", isReadOnly: false, ms: MIGRATION_MS });
  }

  async #persist(
    statement: Statement,
    run = (each: Statement): Promise<unknown[]> => this.connection.run(each),
  ): Promise<unknown[]> {
    const end = performance.now() + statement.ms;
    for (let attempt = 1; ; attempt++) {
      try {
        return await run(statement);
      } catch (error) {
        if (!isConflict(error) || performance.now() > end) throw failureOf(error, this.schema);
      }
      await sleep(Math.random() * Math.min(2 ** attempt, 50));
    }
  }
}
