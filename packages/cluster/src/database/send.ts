// One transaction on a borrowed connection, and how to take it back.
import { ignore } from "./borrow.js";
import { codeOf, within } from "./timeout.js";
import type { Client, Message, Pool, Wire } from "./types.js";

/** How long a connection is kept for its cancel request, which a pooler drops once it has gone. */
const CANCEL_MS = 1000;

/** The routine's name is the same in every language. Without one, any warning may be this. */
function isCancelledWait({ routine, code }: Message): boolean {
  return routine === undefined ? code === "01000" : routine === "SyncRepWaitForLSN";
}

/** Gives the rows of the last statement. */
export async function send(client: Client, text: string): Promise<unknown[]> {
  let isDurable = true;
  const hear = (notice: Message): void => void (isDurable &&= !isCancelledWait(notice));
  client.on("notice", hear);
  try {
    const results = [await client.query(text)].flat();
    // The server reports success for such a commit.
    if (!isDurable) throw new Error("the wait for the synchronous standby was cancelled");
    return results.at(-1)?.rows ?? [];
  } finally {
    client.off("notice", hear);
  }
}

/** Whether the server undid the transaction for a lock, a time limit or a conflict, and goes on. */
export function leavesSessionSound(error: unknown): boolean {
  return /^(55P03|57014|40001|40P01|23505)$/.test(codeOf(error));
}

/** Sends the protocol's cancel request. It needs no login and no place in the pool. */
async function cancel(client: Client, pool: Pool): Promise<void> {
  const { connection, host, port, processID, secretKey } = client;
  if (!connection || host === undefined || port === undefined) return;
  const stream = pool.options?.stream;
  const PgConnection = connection.constructor as new (options: { stream: unknown }) => Wire;
  const wire = new PgConnection({ stream: typeof stream === "function" ? stream : undefined });
  const closed = new Promise((resolve) => wire.on("end", resolve));
  wire.on("error", ignore);
  wire.on("connect", () => wire.cancel(processID, secretKey));
  if (host.startsWith("/")) wire.connect(`${host}/.s.PGSQL.${port}`);
  else wire.connect(port, host);
  await within(CANCEL_MS, closed).finally(() => wire.stream.destroy());
}

/**
 * Closes the connection, and first cancels what may still run on it. Neither a closed connection
 * nor `statement_timeout` ends a commit's wait for a standby. It never rejects.
 */
export async function abandon(client: Client, pool: Pool, error: unknown): Promise<void> {
  const isFromServer = "severity" in Object(error);
  if (!isFromServer) await cancel(client, pool).catch(ignore);
  // A late cancel request could hit the application's next statement.
  client.release(true);
}
