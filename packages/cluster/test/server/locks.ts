import pg from "pg";
import { onTestFinished } from "vitest";

/** Runs `text` in a transaction that stays open, and gives the function that ends it. */
export async function holdLocks(connection, text) {
  const client = new pg.Client(connection);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`begin; ${text}`);
  return () => client.query("rollback");
}

export const lockToken = (connection, id) =>
  holdLocks(connection, `select from capward.tokens where id = '${id}' for update`);
