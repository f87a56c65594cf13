import { randomUUID } from "node:crypto";
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, makeHome } from "./home.js";
import { postgresProgram } from "./programs.js";

export interface Connection {
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  readonly database: string;
}

export interface Postgres {
  /** What `new pg.Pool` takes, for the superuser. */
  readonly connection: Connection;
  /** The data folder. */
  readonly data: string;
  /** "immediate" is a crash: the next start recovers from the write-ahead log. */
  stop(mode?: "fast" | "immediate"): Promise<void>;
  start(): Promise<void>;
  /** Runs a program as the owner of the data folder. */
  run(program: string, ...args: string[]): Promise<{ stdout: string }>;
  /** Stops the server and removes its files. That also happens when this process dies. */
  remove(): Promise<void>;
}

/** Starts a server on a free loopback port. Each setting is a line of postgresql.conf. */
export function startPostgres(...settings: string[]): Promise<Postgres> {
  const flags = ["--auth=scram-sha-256", "--pwfile=password", "--encoding=UTF8", "--no-sync"];
  return startFrom(["initdb", "-U", "postgres", ...flags], randomUUID(), settings);
}

/** Starts a server on the data folder that one of PostgreSQL's programs makes. */
export async function startFrom(
  [maker, ...flags]: readonly [string, ...string[]],
  password: string,
  settings: readonly string[],
): Promise<Postgres> {
  const control = postgresProgram("pg_ctl");
  const port = await freePort();
  const home = makeHome('read _; "$1" stop -D data -m immediate', control, { password });
  const data = join(home.path, "data");
  const log = join(home.path, "log");
  const server: Postgres = {
    connection: { host: "127.0.0.1", port, user: "postgres", password, database: "postgres" },
    data,
    run: (program, ...args) => home.run(program, ...args),
    async stop(mode = "fast") {
      await home.run(control, "stop", "-D", data, "-m", mode);
    },
    async start() {
      await home.run(control, "start", "-D", data, "-l", log).catch((cause: unknown) => {
        throw new Error(`PostgreSQL did not start:\n${readFileSync(log, "utf8")}`, { cause });
      });
    },
    remove: () => home.remove(),
  };
  try {
    await home.run(postgresProgram(maker), "-D", data, ...flags);
    const own = ["listen_addresses = '127.0.0.1'", "unix_socket_directories = ''"];
    configure(server, `port = ${port}`, ...own, ...settings);
    await server.start();
    return server;
  } catch (error) {
    await server.remove();
    throw error;
  }
}

/** Adds lines to postgresql.conf, where the last one for a setting counts. */
export function configure({ data }: Postgres, ...settings: string[]): void {
  appendFileSync(join(data, "postgresql.conf"), [...settings, ""].join("\n"));
}
