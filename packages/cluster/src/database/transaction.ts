// Several statements in one message are one transaction, which the server ends by itself. So a call
// takes one round trip, sends no `commit` or `rollback`, and leaves nothing set on the session.
import type { Statement } from "./types.js";

const SETTINGS = [
  "search_path = pg_catalog, pg_temp",
  "client_encoding = 'UTF8'",
  "extra_float_digits = 1",
  // Only a warning tells of a commit that did not wait for the standby.
  "client_min_messages = warning",
].map((setting) => `set local ${setting};`);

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
  // A standby refuses "read write".
  const mode = `isolation level read committed${isReadOnly ? "" : ", read write"}`;
  return `set transaction ${mode};${SETTINGS.join("")}${filled}`;
}

/** The same with time limits in place of the session's. A `lockMs` of 0 is no limit. */
export function timedTransactionOf(statement: Statement, lockMs: number): string {
  // A little early, so that the server's error arrives in time and the connection can be kept.
  const ms = Math.ceil(statement.ms * 0.9);
  // Servers before 17 do not have this setting.
  const unlimited =
    "select set_config('transaction_timeout', '0', true) where current_setting('transaction_timeout', true) <> '0'";
  const text = `${unlimited};${statement.text}`;
  const limits = `set local statement_timeout = ${ms};set local lock_timeout = ${lockMs};`;
  return limits + transactionOf({ ...statement, text });
}
