import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, makeHome, waitUntil } from "./home.js";
import type { Connection } from "./postgres.js";
import { pgBouncerProgram } from "./programs.js";

export interface PgBouncer {
  /** The same user and database, through PgBouncer. The server's other databases are there too. */
  readonly connection: Connection;
  /** Stops it and removes its files. That also happens when this process dies. */
  remove(): Promise<void>;
}

/** Starts PgBouncer in transaction mode on a free loopback port. Each setting is a line of its file. */
export async function startPgBouncer(to: Connection, ...settings: string[]): Promise<PgBouncer> {
  const port = await freePort();
  const lines = [
    "[databases]",
    `* = host=${to.host} port=${to.port}`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = scram-sha-256",
    "auth_file = users",
    "pool_mode = transaction",
    ...settings,
  ];
  const home = makeHome('"$1" settings 2>log & read _; kill -KILL $!; wait', pgBouncerProgram(), {
    settings: `${lines.join("\n")}\n`,
    users: `"${to.user}" "${to.password}"\n`,
  });
  const log = join(home.path, "log");
  try {
    await waitUntil("PgBouncer listens", async () => {
      const text = existsSync(log) ? readFileSync(log, "utf8") : "";
      if (text.includes("FATAL")) throw new Error(`PgBouncer did not start:\n${text}`);
      return text.includes("process up");
    });
  } catch (error) {
    await home.remove();
    throw error;
  }
  return { connection: { ...to, host: "127.0.0.1", port }, remove: () => home.remove() };
}
