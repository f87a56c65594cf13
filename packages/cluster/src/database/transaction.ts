// Several statements in one message are one transaction, which the server ends by itself. So a call
// takes one round trip, sends no `commit` or `rollback`, and leaves nothing set on the session.
import type { Statement } from "./types.js";

// Each setting costs time on every call. Only reads give back text and fractions, and a standby
// refuses "read write".
const TO_READ =
  "set transaction isolation level read committed;set local client_encoding = 'UTF8';set local extra_float_digits = 1;";
// Only a warning tells of a commit that did not wait for the standby.
const TO_WRITE =
  "set transaction isolation level read committed, read write;set local client_min_messages = warning;";

/** Such a message has no parameters. Base64 reads the same under every setting and encoding. */
function literal(value: string): string {
  return `convert_from(decode('${Buffer.from(value).toString("base64")}', 'base64'), 'UTF8')`;
}

/** The statement as a transaction that owes nothing to the session's settings. */
export function transactionOf({ text, values, isReadOnly }: Statement): string {
  const filled = values.reduce(
    (sql, value, index) => sql.replace(`$${index + 1}::`, `${literal(value)}::`),
    text,
  );
  return `${isReadOnly ? TO_READ : TO_WRITE}set local search_path = pg_catalog, pg_temp;${filled}`;
}

/** The same with time limits in place of the session's. A `lockMs` of 0 is no limit. */
export function timedTransactionOf(statement: Statement, lockMs: number): string {
  // A little early, so that the server's error arrives in time and the connection can be kept.
  const ms = Math.ceil(statement.ms * 0.9);
  const limits = `set local statement_timeout = ${ms};set local lock_timeout = ${lockMs};`;
  return limits + transactionOf(statement);
}
