// PGlite has one session, which the application shares. Its `query` would run inside a transaction
// that `begin` left open, and its `transaction` would commit that. So this takes PGlite's own locks,
// and asks for the session's state and runs the statement with nothing in between.
import { setTimeout as sleep } from "node:timers/promises";
import { CapError } from "@capward/core";
import { until } from "./timeout.js";
import { transactionOf } from "./transaction.js";
import type { Embedded, Message, Statement } from "./types.js";

const RETRY_MS = 10;
const LOCK = "_runExclusiveTransaction";

interface SharedSession {
  readonly closed?: boolean;
  [LOCK]<T>(work: () => Promise<T>): Promise<T>;
  runExclusive<T>(work: () => Promise<T>): Promise<T>;
  execProtocol(
    message: Uint8Array,
    options: { syncToFs: boolean },
  ): Promise<{ messages: Message[] }>;
}

/** False for a wrapper that has only `query` and `listen`. */
export function isShared(database: Embedded): database is Embedded & SharedSession {
  return [LOCK, "runExclusive", "execProtocol"].every((name) => name in database);
}

/** A PGlite without those locks must not pass for such a wrapper, whose statements are not guarded. */
export function checkShareable(database: Embedded): void {
  if (!("execProtocol" in database) || isShared(database)) return;
  throw new CapError(
    "ERR_CAP_UNSUPPORTED",
    "This PGlite lacks the locks that keep the store out of your transactions. Use PGlite 0.3 to 0.6, or upgrade @capward/cluster.",
  );
}

async function exchange(
  session: SharedSession,
  sql: string,
  syncToFs: boolean,
): Promise<Message[]> {
  // The protocol's Query message: a letter, a length, and the text.
  const message = Buffer.from(`Q\0\0\0\0${sql}\0`);
  message.writeInt32BE(message.length - 1, 1);
  return (await session.execProtocol(message, { syncToFs })).messages;
}

/** Gives nothing if the application is in a transaction. */
async function attempt(
  session: SharedSession,
  statement: Statement,
): Promise<unknown[] | undefined> {
  if (session.closed) throw new Error("PGlite is closed");
  const state = await exchange(session, ";", false);
  if (state.findLast(({ name }) => name === "readyForQuery")?.status !== "I") return undefined;
  const messages = await exchange(session, transactionOf(statement), true);
  const rows = messages.filter(({ name }) => name === "dataRow");
  return rows.map(({ fields }) => ({ answer: fields?.[0] }));
}

/** Waits for the application's transaction to end. What has been given up by then never runs. */
export async function runAlone(session: SharedSession, statement: Statement): Promise<unknown[]> {
  const deadline = performance.now() + statement.ms;
  let isWanted = true;
  const work = async (): Promise<unknown[] | undefined> =>
    isWanted ? attempt(session, statement) : undefined;
  try {
    do {
      const rows = await until(
        deadline,
        session[LOCK](() => session.runExclusive(work)),
      );
      if (rows) return rows;
      await sleep(RETRY_MS);
    } while (performance.now() < deadline);
    throw new Error("the application has left a transaction open");
  } finally {
    isWanted = false;
  }
}
