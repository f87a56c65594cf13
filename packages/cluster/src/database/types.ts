/** The part of a `pg` client that is used. */
export interface Client {
  query(text: string, values?: string[]): Promise<{ rows: unknown[] }>;
  release(destroy?: boolean): void;
  on(event: string, listener: (message: { payload?: string }) => void): unknown;
  off(event: string, listener: () => void): unknown;
  unref?(): void;
}

/** The part of a `pg` pool that is used. */
export interface Pool {
  connect(): Promise<Client>;
  on?(event: "error", listener: () => void): unknown;
  readonly ending?: boolean;
  readonly options?: { readonly max?: number; connectionTimeoutMillis?: number };
}

/** The part of a PGlite that is used. */
export interface Embedded {
  query(text: string, values?: string[]): Promise<{ rows: unknown[] }>;
  listen(channel: string, hear: (payload: string) => void): Promise<() => Promise<void>>;
}

/** A `Pool` of `pg`, or a `PGlite`. It is described here so that neither has to be installed. */
export type Database = { connect(): Promise<unknown> } | Embedded;

export interface Statement {
  readonly text: string;
  readonly values: string[];
  /** When to give up, connecting included. */
  readonly ms: number;
}

/** The way to the database. Each statement is a transaction, so a pooler may move it anywhere. */
export interface Connection {
  run(statement: Statement): Promise<unknown[]>;
  /** Runs it after it has begun to listen. `hear` gets a payload, or nothing if some may be lost. */
  runListening(statement: Statement, hear: (payload?: string) => void): Promise<unknown[]>;
  stopListening(): void;
  /** Resolves when the owner may close the database. It never rejects. */
  idle(): Promise<unknown>;
  /** The owner has closed it, so nothing is worth trying again. */
  isClosed(): boolean;
}

export const CHANNEL = "capward";
