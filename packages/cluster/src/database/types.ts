/** The fields that are read from the server's messages. */
export interface Message {
  readonly name?: string;
  readonly channel?: string;
  readonly payload?: string;
  readonly code?: string;
  readonly routine?: string;
  readonly status?: string;
  readonly fields?: readonly unknown[];
}

/** The part of a `pg` client's own connection that is used. */
export interface Wire {
  on(event: string, listener: (message: Message) => void): unknown;
  connect(portOrPath: number | string, host?: string): void;
  cancel(processID: unknown, secretKey: unknown): void;
  readonly stream: { destroy(): void };
}

/** The part of a `pg` client that is used. */
export interface Client {
  query(text: string, values?: string[]): Promise<{ rows: unknown[] }>;
  release(destroy?: boolean): void;
  on(event: string, listener: (message: Message) => void): unknown;
  off(event: string, listener: (message: Message) => void): unknown;
  getTransactionStatus?(): string | null;
  readonly connection?: Wire;
  readonly readyForQuery?: boolean;
  readonly pipeline?: boolean;
  readonly host?: string;
  readonly port?: number;
  readonly processID?: unknown;
  readonly secretKey?: unknown;
  unref?(): void;
}

/** The part of a `pg` pool that is used. */
export interface Pool {
  connect(): Promise<Client>;
  on?(event: "error", listener: () => void): unknown;
  readonly ending?: boolean;
  readonly idleCount?: number;
  readonly totalCount?: number;
  readonly options?: {
    readonly max?: number;
    readonly stream?: unknown;
    connectionTimeoutMillis?: number;
  };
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
  /** Statements of one kind queue together. */
  readonly kind: string;
  readonly isReadOnly: boolean;
  /** When to give up, connecting included. */
  readonly ms: number;
}

/** Gets a payload, or nothing if some may be lost. */
export type Hear = (payload?: string) => void;

/** The way to the database. Each statement is a transaction, so a pooler may move it anywhere. */
export interface Connection {
  run(statement: Statement): Promise<unknown[]>;
  /** Runs it after it has begun to listen. */
  runListening(statement: Statement, hear: Hear): Promise<unknown[]>;
  stopListening(): void;
  /** Resolves when the owner may close the database. It never rejects. */
  idle(): Promise<unknown>;
  /** The owner has closed it, so nothing is worth trying again. */
  isClosed(): boolean;
}

export const CHANNEL = "capward";
