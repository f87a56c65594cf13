// Takes a connection that is in no transaction. pg's pool resets nothing, so the application may
// have left one open. That connection goes back as it was: to close it would undo the work in it.
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, until } from "./timeout.js";
import type { Client, Pool } from "./types.js";

const RETRY_MS = 20;
/** The two are equal only during the message that began the transaction. */
const PROBE =
  "select where pg_catalog.statement_timestamp() operator(pg_catalog.=) pg_catalog.transaction_timestamp()";

export const ignore = (): void => undefined;

/** What the server last said of each session: "I" is idle. pg 8.11 does not keep it. */
const statuses = new WeakMap<Client, string | undefined>();

async function isOutsideTransaction(client: Client, deadline: number): Promise<boolean> {
  if (!statuses.has(client)) {
    statuses.set(client, client.getTransactionStatus?.() ?? undefined);
    client.connection?.on("readyForQuery", ({ status }) => statuses.set(client, status));
  }
  const status = statuses.get(client);
  // A `begin` that nobody awaited may still be on its way.
  const isQuiet = client.connection && client.readyForQuery === true && !client.pipeline;
  if (status && isQuiet) return status === "I";
  try {
    return (await until(deadline, client.query(PROBE))).rows.length === 1;
  } catch (error) {
    if (codeOf(error) === "25P02") return false;
    throw error;
  }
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

async function connect(pool: Pool, deadline: number): Promise<Client> {
  const connecting = connectWithin(Math.max(1, Math.ceil(deadline - performance.now())), pool);
  try {
    const client = await until(deadline, connecting);
    client.on("error", ignore);
    return client;
  } catch (error) {
    connecting.then((client) => client.release(), ignore);
    throw error;
  }
}

export function giveBack(client: Client): void {
  client.off("error", ignore);
  client.release();
}

function isExhausted({ idleCount, totalCount = 0, options }: Pool): boolean {
  return idleCount === 0 && totalCount >= (options?.max ?? Infinity);
}

export async function borrow(pool: Pool, deadline: number): Promise<Client> {
  // Kept until another is found, or the pool would offer the same one again.
  const passedOver: Client[] = [];
  try {
    for (;;) {
      const client = await connect(pool, deadline);
      try {
        if (await isOutsideTransaction(client, deadline)) return client;
      } catch (error) {
        client.release(true);
        throw error;
      }
      passedOver.push(client);
      if (!isExhausted(pool)) continue;
      passedOver.splice(0).forEach(giveBack);
      await sleep(RETRY_MS);
      if (performance.now() + RETRY_MS > deadline)
        throw new Error("the application has left a transaction open on each free connection");
    }
  } finally {
    passedOver.forEach(giveBack);
  }
}
