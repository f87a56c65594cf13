import { CapError } from "@capward/core";
import { Calls } from "./database/calls.js";
import { EmbeddedConnection } from "./database/embedded-connection.js";
import { migrate } from "./database/migrate.js";
import { PoolConnection } from "./database/pool-connection.js";
import type { Database, Embedded, Connection, Pool } from "./database/types.js";
import { Holdings } from "./held/holdings.js";
import { argument, optionsOf, wholeNumber } from "./options.js";
import { storeOn, type Store } from "./store.js";

/** It is written into SQL, so nothing that would need escaping. PostgreSQL cuts longer names. */
const SCHEMA = /^(?!pg_)[A-Za-z_][\w-]{0,62}$/;
const DAY_MS = 86_400_000;

function connectionTo(database: unknown): Connection {
  const given = Object(database) as Partial<Pool & Embedded>;
  // A lone client has `connect` too.
  if (typeof given.connect === "function" && !("connectionParameters" in given))
    return new PoolConnection(given as Pool);
  if (typeof given.query === "function" && typeof given.listen === "function")
    return new EmbeddedConnection(given as Embedded);
  throw argument("The database", "a Pool of pg, or a PGlite", database);
}

/**
 * Opens the tokens in a database, and makes its tables if they are missing. A process that has not
 * heard from the database for `staleMs` refuses until it does.
 *
 * @example
 * const store = await openStore(pool, { staleMs: 2000 });
 * const { id, token } = await store.issue({ allow: { "db.read": true } }, { uses: 1000 });
 */
export async function openStore(
  database: Database,
  options?: { readonly staleMs?: number; readonly schema?: string; readonly listen?: boolean },
): Promise<Store> {
  const given = optionsOf("openStore", options, "staleMs", "schema", "listen");
  const { staleMs: ms = 2000, schema = "capward", listen = true } = given;
  const staleMs = wholeNumber("staleMs", ms, 20, DAY_MS);
  if (typeof listen !== "boolean") throw argument("listen", "a boolean", listen);
  if (typeof schema !== "string" || !SCHEMA.test(schema)) {
    const wanted = 'up to 63 letters, digits, "_" and "-", that start with no digit, "-" or "pg_"';
    throw CapError.argument("schema", wanted, schema);
  }
  const calls = new Calls(connectionTo(database), schema, staleMs);
  await migrate(calls);
  return storeOn(calls, new Holdings(calls, staleMs, listen, database));
}
